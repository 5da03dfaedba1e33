"""Files, Yahoo and the sample, each as a `Dataset`. No statistics happen here."""
