"""Tables to project, the steps that steer their maps, and saved maps."""
