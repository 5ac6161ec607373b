"""The lumber around a located plate: the frame of the joint, its gaps and its defects."""
