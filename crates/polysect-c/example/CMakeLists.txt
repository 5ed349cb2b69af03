cmake_minimum_required(VERSION 3.16)
project(polysect_example C)

find_package(polysect REQUIRED)
add_executable(example main.c)
# Or polysect::static.
target_link_libraries(example PRIVATE polysect::polysect)
