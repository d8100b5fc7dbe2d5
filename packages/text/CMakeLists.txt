# What wing-replay and Wing::auto share to read a user's files. It is not installed.
add_library(wing_text STATIC EXCLUDE_FROM_ALL ParameterText.cpp PlainText.cpp)
target_include_directories(wing_text PUBLIC ..)
target_link_libraries(wing_text PRIVATE wing)
set_target_properties(wing_text PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON)
wing_enable_warnings(wing_text)
