"""From multistatic measurements to GPTs."""
