"""The Explore view. Python works out every figure and sentence, and `web/` draws them."""
