# The generated msg and srv packages exist only in the install tree, so a checkout on sys.path
# must not hide them. A colcon install gets rosidl's empty __init__.py in place of this one.
__path__ = __import__("pkgutil").extend_path(__path__, __name__)
