from clew.features.bundles.page import show

show()
