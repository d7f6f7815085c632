"""What a Dask worker runs. Calls travel as bytes, so that Dask does not look inside them."""

import pickle


def run_payload(payload: bytes) -> bytes:
    """Whether the call returned, and its result or its exception."""
    try:
        function, arguments, options = pickle.loads(payload)
        return pickle.dumps((True, function(*arguments, **options)))
    except Exception as error:  # Dask would log it with its arguments, which are documents
        return pickle.dumps((False, error))
