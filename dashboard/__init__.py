"""Streamlit pages and Plotly charts over the workflows. No rule and no SQL lives here."""
