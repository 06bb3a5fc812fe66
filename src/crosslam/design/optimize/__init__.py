"""The search for the passing layups that best trade wood volume against depth."""
