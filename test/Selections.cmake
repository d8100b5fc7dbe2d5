# The tests that slower runs leave out, as patterns of GoogleTest. A new or renamed test runs
# everywhere until it is listed here.

# Long sequences that hold a saving to a figure. Shorter tests take the same paths.
set(one_rank_only Savings.Newton* LongRun.* *.SixFieldsTakeTurns/Galerkin *.SixFieldsTakeTurns/Deflated
    *.AUsersStatusTest*/*WING Blocks.TekoOnStokes* Method/NullSpaces.*/WING
    Device.EveryMethod* Device/Solvers.Guess* Device/Solvers.TheDefault* Device/Solvers.*/2)

# Three ranks share two cores on many machines. There the other methods run Contract.* alone.
set(up_to_two_ranks SpoiledSystems.* Savings.* Deflation.SavesWhere* Deflation.AMovingJump*
    *.AnotherNullVector* *.ZerosRaise* Audit.AnInconsistentB* SelfTest.*Crawls* SelfTest.NorGradients* FalseAlarms.*)
foreach(suite BadNumbers Callers Converged Corrections Exceptions Fields ScalingOverrides NoHarm NullSpaces Refresh Saddle)
  foreach(method Galerkin *WING Fischer* POD Rolling_QR Extrapolation)
    list(APPEND up_to_two_ranks Method/${suite}.*/${method})
  endforeach()
endforeach()

# Under the sanitizers these would take ten minutes more.
set(not_sanitized Table/* *TheNullSpace* *SixFields* *Fields.* *AUsersStatusTest* *SavesWhere* *Fracture*)

function(wing_left_out result ranks)
  set(patterns "")
  if(ranks GREATER 1)
    list(APPEND patterns ${one_rank_only})
  endif()
  if(ranks GREATER 2)
    list(APPEND patterns ${up_to_two_ranks})
  endif()
  list(JOIN patterns : patterns)
  set(${result} "${patterns}" PARENT_SCOPE)
endfunction()

# For .ci/run.
string(JOIN : patterns ${one_rank_only} ${up_to_two_ranks} ${not_sanitized})
file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/not-sanitized" "${patterns}")
