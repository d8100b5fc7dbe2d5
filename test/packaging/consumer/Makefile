# A program that finds Wing through pkg-config.
app: 01_wrap.cpp clang_registry.cpp
	$(CXX) $$(pkg-config --cflags wing) -o $@ 01_wrap.cpp $(MORE) $$(pkg-config --libs wing)
