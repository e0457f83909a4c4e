"""The claims of this work, model-transcribed from a scan, as printed."""
