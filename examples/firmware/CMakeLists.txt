cmake_minimum_required(VERSION 4.4)
project(firmware_on_panel C)

find_package(vpanel 0.1 REQUIRED)

add_executable(firmware_on_panel main.c board_host.c firmware.c)
target_link_libraries(firmware_on_panel vpanel::vpanel)
