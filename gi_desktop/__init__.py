"""The Qt desktop application over the ``engine`` package. Nothing here is public API."""
