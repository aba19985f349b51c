# The virtual SoapySDR device, driver=veccomp. scripts/build-native builds it; docs/radios.md describes it.
cmake_minimum_required(VERSION 3.16)
project(VecCompSoapy LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(SoapySDR 0.8 REQUIRED CONFIG)
find_package(Threads REQUIRED)

SOAPY_SDR_MODULE_UTIL(
    TARGET veccompSupport
    SOURCES AirLink.cpp Board.cpp FrontPanel.cpp Receiver.cpp Transmitter.cpp VirtualDevice.cpp
    LIBRARIES Threads::Threads
    VERSION 1
)
target_compile_options(veccompSupport PRIVATE -Wall -Wextra)
