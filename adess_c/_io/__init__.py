"""Reading and writing bytes: atomic files, text in any encoding, and .npy."""
