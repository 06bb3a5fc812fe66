"""A simply supported beam that stands on edge."""
