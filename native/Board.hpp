#pragma once

#include "AirLink.hpp"

#include <SoapySDR/Types.hpp>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

namespace veccomp {

using Clock = std::chrono::steady_clock;
using Lock = std::unique_lock<std::mutex>;

/// The device's arguments, checked. docs/radios.md lists them.
struct Options {
    enum class Model { B2xx, X310, N310, X410, Lime, BladeRf };

    explicit Options(const SoapySDR::Kwargs &args);

    bool lime() const { return model == Model::Lime; }
    bool classicLime() const { return lime() && !limeSuiteNg; }
    bool bladeRf() const { return model == Model::BladeRf; }

    /// The value of a 16-bit sample at which the converter is full.
    double fullScale() const { return bladeRf() ? 2048 : 32768; }

    /// Samples of each channel in one transfer between host and device.
    size_t packetSamples(size_t streamChannels) const;

    std::string air, name, product;
    bool isNode;
    size_t channels, boards = 0, fifoSamples, receiveFrames;
    Model model;
    bool remote, limeSuiteNg, hasReference, stallsOnOverflow, staleDcCalibration, everyBoardHasReference;
    double masterClockHz, slowdown, mixerHz, transientSeconds, hiccupSeconds, levelDb;
};

/// How a program's buffers map onto the device's channels.
struct Layout {
    std::vector<size_t> channels;
    bool floats;

    /// A bladeRF streams two channels without timestamps, unless it is asked for them.
    bool timestamps;
};

/// What the two directions share: the clock, the link to the air, and the bursts on their way there.
class Board {
public:
    struct Event {
        int code, flags;
        int64_t due;
    };

    explicit Board(const SoapySDR::Kwargs &args);

    double sampleRateHz() const { return link_.welcome().sampleRateHz; }
    double airFrequencyHz() const { return link_.welcome().frequencyHz; }

    /// The first sample at which a burst can still start.
    int64_t earliestStart() const { return present + leadSamples(); }
    int64_t leadSamples() const { return link_.welcome().leadSamples; }

    long long timeNsOf(int64_t sample) const;
    int64_t sampleAt(long long timeNs) const;
    void setTime(long long timeNs);

    /// Lets time pass to the end of the samples wanted. The lock is released meanwhile. False if they did not come.
    bool read(Lock &lock, int64_t first, size_t count, Clock::time_point deadline, Block &block);

    void queue(const Block &packet);

    /// Hands queued bursts to the air, or leaves that to the read under way.
    void flush();

    void report(int code, int flags, int64_t due);
    std::optional<Event> takeEvent();

    void throwIfLost() const;

    const Options options;
    std::mutex mutex;
    std::condition_variable changed;

    /// As far as this radio has asked to read.
    int64_t present;

    /// While a burst lacks its END_BURST: how far its samples reach, and when the last of them were written.
    std::optional<int64_t> openBurstEnd;
    Clock::time_point lastWrite;

    /// For each direction and channel: the amplitude against the level that the air has set.
    std::vector<double> gains[2];

    bool lost = false;

private:
    AirLink link_;
    bool reading_ = false;
    int64_t zeroSample_;
    std::deque<Block> outbox_;
    std::deque<Event> events_;
};

} // namespace veccomp
