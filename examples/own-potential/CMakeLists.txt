# Builds against an installed spherenuc:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=$HOME/spherenuc && cmake --build build
cmake_minimum_required(VERSION 3.20)
project(own_potential LANGUAGES CXX)

find_package(spherenuc 0.1 REQUIRED)
add_executable(own_potential main.cpp)
target_link_libraries(own_potential PRIVATE spherenuc::spherenuc)
