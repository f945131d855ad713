"""The application: database, workflows, documents and the command line."""
