zpost_bundle(fmax fmax.cpp)
