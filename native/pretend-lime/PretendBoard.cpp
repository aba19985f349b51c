// A pretend LimeSDR for the tests, which goes where LimeSuite's USB code would. Everything above it is the real driver:
// tuning, calibration calls, queues, threads and packets. scripts/build-pretend-lime builds it.
//
//     driver=lime,module=Pretend,name=LimeSDR-USB,addr=FILE
//
// It receives a ramp at 1.92 MS/s by the host's clock, and appends each packet that it is to transmit to FILE.

#include <lime/ConnectionRegistry.h>
#include <lime/IConnection.h>
#include <lime/dataTypes.h>

#include <linux/capability.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <map>
#include <mutex>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;

/// The LMS7002M's registers: it keeps what is written, and its synthesisers and microcontroller always succeed.
class Transceiver {
public:
    void write(uint16_t address, uint16_t value)
    {
        for (int bank = 0; bank < 2; bank++) {
            if (address < firstBanked || (selection() >> bank & 1) != 0) banks_[bank][address] = value;
        }
    }

    uint16_t read(uint16_t address)
    {
        auto &bank = banks_[selection() == 2];
        switch (address) {
        case mcuResult: return bank[mcuProcedure] == identify ? calibrationProgram : 0;
        case revision: return 0x3841;
        case clockComparators: return withComparators(bank[address], true);
        // That a VCO without power reads as unlocked is an assumption.
        case synthesiserComparators: return withComparators(bank[address], (bank[synthesiserPower] & vcoOff) == 0);
        default: return bank[address];
        }
    }

private:
    enum Address : uint16_t {
        mcuProcedure = 0x000,
        mcuResult = 0x001,
        bankSelection = 0x020,
        revision = 0x02F,
        clockComparators = 0x08C,
        firstBanked = 0x100,
        synthesiserPower = 0x11C,
        synthesiserComparators = 0x123,
    };

    static constexpr uint16_t identify = 255, calibrationProgram = 5, vcoOff = 1 << 1;

    static uint16_t withComparators(uint16_t value, bool locked) { return (value & 0xCFFF) | (locked ? 2 : 3) << 12; }

    /// Bit 0 selects channel A and the receive synthesiser; bit 1, channel B and the transmit synthesiser.
    int selection() { return banks_[0][bankSelection] & 3; }

    std::map<uint16_t, uint16_t> banks_[2]{{{bankSelection, 0xFFFD}}, {{bankSelection, 0xFFFD}}};
};

/// LimeSuite asks for real-time priority for its threads. Under a test run by root they would get it, and could starve
/// the host. This takes that right from the calling thread and from those that it starts.
void renounceRealTime()
{
    const rlimit none{0, 0};
    setrlimit(RLIMIT_RTPRIO, &none);
    __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
    __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3]{};
    if (syscall(SYS_capget, &header, sets) != 0) return;
    sets[CAP_TO_INDEX(CAP_SYS_NICE)].effective &= ~CAP_TO_MASK(CAP_SYS_NICE);
    syscall(SYS_capset, &header, sets);
}

class PretendBoard final : public lime::IConnection {
public:
    explicit PretendBoard(const lime::ConnectionHandle &handle)
        : model_(handle.name), sent_(handle.addr, std::ios::binary | std::ios::app)
    {
        renounceRealTime();
    }

    bool IsOpen() override { return true; }

    lime::DeviceInfo GetDeviceInfo() override
    {
        lime::DeviceInfo info;
        info.deviceName = model_;
        info.firmwareVersion = info.hardwareVersion = "4";
        info.gatewareVersion = "2";
        info.gatewareRevision = "23";
        info.boardSerialNumber = 0;
        return info;
    }

    // An SPI word holds the address in its upper half and the value in its lower.
    int WriteLMS7002MSPI(const uint32_t *words, size_t count, unsigned) override
    {
        const std::lock_guard lock(mutex_);
        for (size_t n = 0; n < count; n++) transceiver_.write(words[n] >> 16 & 0x7FFF, uint16_t(words[n]));
        return 0;
    }

    int ReadLMS7002MSPI(const uint32_t *words, uint32_t *values, size_t count, unsigned) override
    {
        const std::lock_guard lock(mutex_);
        for (size_t n = 0; n < count; n++) values[n] = transceiver_.read(words[n] >> 16 & 0x7FFF);
        return 0;
    }

    int WriteRegisters(const uint32_t *addresses, const uint32_t *values, size_t count) override
    {
        const std::lock_guard lock(mutex_);
        for (size_t n = 0; n < count; n++) fpga_[addresses[n]] = values[n];
        return 0;
    }

    int ReadRegisters(const uint32_t *addresses, uint32_t *values, size_t count) override
    {
        const std::lock_guard lock(mutex_);
        for (size_t n = 0; n < count; n++) values[n] = readFpga(addresses[n]);
        return 0;
    }

    int DeviceReset(int) override { return 0; }
    int CustomParameterWrite(const uint8_t *, const double *, size_t, const std::string &) override { return 0; }
    int CustomParameterRead(const uint8_t *, double *, size_t, std::string *) override { return 0; }
    int GetBuffersCount() const override { return 16; }
    int CheckStreamSize(int packets) const override { return packets; }

    int ResetStreamBuffers() override
    {
        counter_ = 0;
        started_ = Clock::now();
        return 0;
    }

    int BeginDataReading(char *, uint32_t, int) override { return 0; }
    bool WaitForReading(int, unsigned) override { return true; }

    /// Sample n of channel c is n mod 251 − 125 + j·c.
    int FinishDataReading(char *buffer, uint32_t bytes, int) override
    {
        uint32_t enabled = 0;
        ReadRegister(enabledChannels, enabled);
        const int channels = enabled == 3 ? 2 : 1;
        auto *packet = reinterpret_cast<lime::FPGA_DataPacket *>(buffer);
        for (const auto *end = packet + bytes / sizeof *packet; packet != end; packet++) {
            packet->reserved[0] = 0;
            packet->counter = counter_;
            auto *samples = reinterpret_cast<lime::complex16_t *>(packet->data);
            for (int n = 0; n < lime::samples16InPkt; n++)
                samples[n] = {int16_t((counter_ + n / channels) % 251 - 125), int16_t(n % channels)};
            counter_ += lime::samples16InPkt / channels;
        }
        std::this_thread::sleep_until(started_ + std::chrono::duration<double>(double(counter_) / sampleRateHz));
        return int(bytes);
    }

    int BeginDataSending(const char *buffer, uint32_t bytes, int) override
    {
        // A burst's last packet is short, but the buffer holds whole ones.
        constexpr size_t packet = sizeof(lime::FPGA_DataPacket);
        sent_.write(buffer, std::streamsize((bytes + packet - 1) / packet * packet)).flush();
        return 0;
    }

    bool WaitForSending(int, uint32_t) override { return true; }
    int FinishDataSending(const char *, uint32_t bytes, int) override { return int(bytes); }

private:
    enum FpgaAddress : uint32_t {
        enabledChannels = 0x07,
        pllStatus = 0x21,
        clockTestStatus = 0x65,
        clockCountLow = 0x72,
        clockCountHigh = 0x73,
    };

    static constexpr double sampleRateHz = 1.92e6;

    uint32_t readFpga(uint32_t address)
    {
        // Cycles of a 30.72 MHz reference during 2^24 of the USB controller's 100.6 MHz.
        constexpr auto referenceCount = uint32_t(30.72 / 100.6 * (1 << 24));
        constexpr uint32_t configured = 1 << 0, finished = 1 << 2;
        switch (address) {
        case pllStatus: return configured | finished;
        case clockTestStatus: return finished;
        case clockCountLow: return referenceCount & 0xFFFF;
        case clockCountHigh: return referenceCount >> 16;
        default: return fpga_[address];
        }
    }

    const std::string model_;
    std::ofstream sent_;
    std::mutex mutex_;
    Transceiver transceiver_;
    std::map<uint32_t, uint32_t> fpga_;
    uint64_t counter_ = 0;
    Clock::time_point started_;
};

/// It answers only when it is named.
struct Registration final : lime::ConnectionRegistryEntry {
    Registration() : ConnectionRegistryEntry("Pretend") {}

    std::vector<lime::ConnectionHandle> enumerate(const lime::ConnectionHandle &wanted) override
    {
        return std::vector(wanted.module == "Pretend" ? 1 : 0, wanted);
    }

    lime::IConnection *make(const lime::ConnectionHandle &handle) override { return new PretendBoard(handle); }
} registration;

} // namespace
