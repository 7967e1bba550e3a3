"""The logical document in; a Word file out."""
