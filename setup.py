"""Finds the packages. pyproject.toml cannot, since two folders are installed under other names."""

from setuptools import find_namespace_packages, setup

FOLDERS = {
    "formula_translator": "formula_translator",
    "hyperbulb": "app/hyperbulb",
    "hyperbulb.assets": "assets",
    "hyperbulb.shaders": "shaders",
}

subpackages = [
    f"{package}.{name}"
    for package, folder in FOLDERS.items()
    for name in find_namespace_packages(folder, exclude=["*__pycache__"])
]
setup(
    packages=[*FOLDERS, *subpackages],
    package_dir=FOLDERS,
    package_data={"": ["*"]},
    include_package_data=False,
)
