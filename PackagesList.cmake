# For Trilinos_EXTRA_REPOSITORIES: this repository is one package.
tribits_repository_define_packages(Wing . PT)
