"""The text format of kickmix, `.kmx`, which Qualtran defines in its docs/kickmix/."""
