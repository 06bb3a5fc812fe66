"""A two-way or point-supported slab, on the plate model."""
