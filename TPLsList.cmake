# For Trilinos_EXTRA_REPOSITORIES: Wing needs no library that Trilinos does not know.
tribits_repository_define_tpls()
