cmake_minimum_required(VERSION 3.16)
project(stepper C CXX)
find_package(gz-sim8 REQUIRED)
add_executable(stepper stepper.cc)
target_link_libraries(stepper gz-sim8::core)
# conda's Gazebo needs its own, newer libstdc++, which it finds when it runs.
target_link_options(stepper PRIVATE LINKER:--allow-shlib-undefined)
