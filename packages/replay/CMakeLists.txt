add_library(wing_replay STATIC Advice.cpp Folder.cpp Lines.cpp MatrixMarket.cpp ParameterFile.cpp
            Reading.cpp RecordedSolver.cpp Replay.cpp Settings.cpp TextFile.cpp)
target_link_libraries(wing_replay PUBLIC wing_common ZLIB::ZLIB)
set_target_properties(wing_replay PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
wing_enable_warnings(wing_replay)

add_executable(wing-replay Main.cpp)
target_link_libraries(wing-replay PRIVATE wing_replay)
wing_enable_warnings(wing-replay)
install(TARGETS wing-replay)
