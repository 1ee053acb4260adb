"""Run the gates of a code of any size on seeded syndromes."""
