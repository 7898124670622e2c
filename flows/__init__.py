"""The steps of the pipeline, and the Prefect flows over them."""
