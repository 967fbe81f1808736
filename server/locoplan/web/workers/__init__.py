"""The processes that plan, and the queue for them."""
