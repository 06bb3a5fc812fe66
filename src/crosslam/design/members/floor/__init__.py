"""A continuous one-way floor."""
