"""The Explore view in the dashboard."""
