"""Turns FollowTheMoney entities into documents."""
