add_library(wing_replay STATIC Folder.cpp MatrixMarket.cpp Replay.cpp Settings.cpp TextFile.cpp)
target_link_libraries(wing_replay PUBLIC wing_common)
set_target_properties(wing_replay PROPERTIES UNITY_BUILD ON)
wing_enable_warnings(wing_replay)

add_executable(wing-replay Main.cpp)
target_link_libraries(wing-replay PRIVATE wing_replay)
wing_enable_warnings(wing-replay)
install(TARGETS wing-replay)
