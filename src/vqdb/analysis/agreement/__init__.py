"""Whether metrics agree with each other, frame by frame."""
