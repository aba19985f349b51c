"""Receives from the virtual device with SoapySDR's own Python binding.

Usage: listen.py DEVICE_ARGUMENTS SAMPLES FILE. Prints "ready" once the stream runs, and writes channel 0 as 16-bit IQ.
"""

import sys

import numpy as np
import numpy.typing as npt
import SoapySDR


def listen(arguments: str, count: int) -> npt.NDArray[np.complex64]:
    device = SoapySDR.Device(arguments)
    stream = device.setupStream(SoapySDR.SOAPY_SDR_RX, SoapySDR.SOAPY_SDR_CF32, [0])
    device.activateStream(stream)
    print("ready", flush=True)
    samples = np.zeros(count, np.complex64)
    done = 0
    while done < count:
        result = device.readStream(stream, [samples[done:]], count - done)
        if result.ret > 0:
            done += result.ret
        elif result.ret != SoapySDR.SOAPY_SDR_TIMEOUT:
            sys.exit(f"readStream failed: {SoapySDR.errToStr(result.ret)}")
    device.deactivateStream(stream)
    device.closeStream(stream)
    return samples


if __name__ == "__main__":
    heard = listen(sys.argv[1], int(sys.argv[2]))
    np.round(heard.view(np.float32) * 32768).astype("<i2").tofile(sys.argv[3])
