"""The Streamlit half of the Bundles page."""
