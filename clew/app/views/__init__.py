"""What each view shows: its settings and its scene. The modules in web/ draw the scenes."""
