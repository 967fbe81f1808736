"""The time-space network of the runs ahead."""
