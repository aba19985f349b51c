#pragma once

#include <algorithm>
#include <chrono>
#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace veccomp {

struct Iq16 {
    int16_t i = 0, q = 0;

    /// Rounded and saturated.
    Iq16 operator*(std::complex<double> gain) const
    {
        const auto limit = [](double value) { return int16_t(std::lrint(std::clamp(value, -32768.0, 32767.0))); };
        return {limit(i * gain.real() - q * gain.imag()), limit(i * gain.imag() + q * gain.real())};
    }
};

/// Samples of every channel, from a sample number on the air's count for this radio.
struct Block {
    int64_t start = 0;
    std::vector<std::vector<Iq16>> channels;

    explicit Block(size_t channelCount) : channels(channelCount) {}
    size_t size() const { return channels[0].size(); }
    int64_t end() const { return start + int64_t(size()); }
    void resize(size_t count) { for (auto &channel : channels) channel.resize(count); }
};

/// A connection to `veccomp air`, in the protocol of src/Radio/Loopback/AirProtocol.cs. Failures throw.
class AirLink {
public:
    static constexpr size_t maximumBurstSamples = 1 << 24;

    struct Welcome {
        uint32_t magic;
        int32_t version, refusalBytes, leadSamples;
        double sampleRateHz, frequencyHz;
        int64_t present;
    };

    struct Reply {
        int64_t count, startSample, present;
    };

    AirLink(const std::string &address, const std::string &name, bool isNode, size_t channels);
    AirLink(const AirLink &) = delete;
    AirLink &operator=(const AirLink &) = delete;
    ~AirLink();

    const Welcome &welcome() const { return welcome_; }

    /// Leaves the block empty if the samples did not come in time.
    Reply read(int64_t firstWanted, size_t count, std::chrono::microseconds timeout, Block &block);

    /// The reply's count is zero if the burst was late.
    Reply transmit(const Block &burst);

    [[noreturn]] void throwLost() const;

private:
    void connect();
    void greet(const std::string &name, bool isNode, size_t channels);
    void send(const void *data, size_t bytes);
    void receive(void *data, size_t bytes);

    std::string address_;
    int socket_ = -1;
    Welcome welcome_{};
};

} // namespace veccomp
