"""Sign-in: who may use the app, and in which role."""
