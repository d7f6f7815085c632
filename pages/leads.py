from clew.features.leads.page import show

show()
