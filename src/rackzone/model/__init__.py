"""The queueing model: a scenario and a layout in, an Evaluation out."""
