#include "FrontPanel.hpp"
#include "Receiver.hpp"
#include "Transmitter.hpp"

#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>

#include <cmath>

namespace veccomp {
namespace {

using SoapySDR::Stream;

Clock::time_point after(long timeoutUs) { return Clock::now() + std::chrono::microseconds(timeoutUs); }

/// A SoapySDR device in the simulated air: one stream each way, and the time.
class VirtualDevice final : public FrontPanel {
public:
    using FrontPanel::FrontPanel;

    Words getStreamFormats(int, size_t) const override { return {SOAPY_SDR_CS16, SOAPY_SDR_CF32}; }

    std::string getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = options.fullScale();
        return SOAPY_SDR_CS16;
    }

    Stream *setupStream(
        int direction, const std::string &format, const std::vector<size_t> &channels,
        const SoapySDR::Kwargs &args) override
    {
        const Lock lock(board.mutex);
        const bool metadata = args.count("meta") != 0 && args.at("meta") == "meta";
        const Layout layout{
            channels.empty() ? std::vector<size_t>{0} : channels, format == SOAPY_SDR_CF32,
            !options.bladeRf() || channels.size() < 2 || metadata};
        const bool rx = direction == SOAPY_SDR_RX;
        if (!layout.floats && format != SOAPY_SDR_CS16) throw std::runtime_error("the format must be CS16 or CF32");
        if (rx ? receiver_.has_value() : transmitter_.has_value())
            throw std::runtime_error("there is one stream each way; put every channel in it");
        for (size_t channel : layout.channels) chain(direction, channel);
        if (options.model == Options::Model::B2xx) applyB2xxRules(rx, layout.channels.size());

        note(rx ? "setupStream rx" : "setupStream tx");
        if (!rx) return reinterpret_cast<Stream *>(&transmitter_.emplace(board, layout));
        receiver_.emplace(board, layout).dcOffset = options.staleDcCalibration ? 20000 : 0;
        return reinterpret_cast<Stream *>(&*receiver_);
    }

    void closeStream(Stream *stream) override
    {
        const Lock lock(board.mutex);
        note(receives(stream) ? "closeStream rx" : "closeStream tx");
        receives(stream) ? receiver_.reset() : transmitter_.reset();
    }

    size_t getStreamMTU(Stream *stream) const override
    {
        return receives(stream) ? receiver_->mtu() : transmitter_->mtu();
    }

    int activateStream(Stream *stream, int flags, long long timeNs, size_t count) override
    {
        const Lock lock(board.mutex);
        const bool rx = receives(stream);
        board.throwIfLost();
        for (size_t channel : rx ? receiver_->layout.channels : transmitter_->layout.channels) {
            if (std::abs(chain(rx ? SOAPY_SDR_RX : SOAPY_SDR_TX, channel).frequencyHz - board.airFrequencyHz()) > 1)
                throw std::runtime_error(
                    "tune to the air's carrier, " + std::to_string(std::llround(board.airFrequencyHz())) + " Hz");
        }

        // A LimeSDR's time is a count of samples since its first stream started.
        if (options.lime() && !streaming()) board.setTime(0);
        note(rx ? "activateStream rx" : "activateStream tx");
        if (rx) return receiver_->activate(flags, timeNs, count);
        transmitter_->activate();
        return 0;
    }

    int deactivateStream(Stream *stream, int, long long) override
    {
        const Lock lock(board.mutex);
        if (receives(stream)) receiver_->deactivate();
        else transmitter_->active = false;
        return 0;
    }

    int readStream(
        Stream *stream, void *const *buffers, size_t count, int &flags, long long &timeNs, long timeoutUs) override
    {
        Lock lock(board.mutex);
        if (!receives(stream)) return SOAPY_SDR_NOT_SUPPORTED;
        if (options.boards > 1 && receiver_->active() && !(options.everyBoardHasReference && setAtPps_))
            return SOAPY_SDR_CORRUPTION;
        if (timeoutUs < 1000) receiver_->notePoll();

        // SoapyBladeRF lengthens a short timeout.
        if (options.bladeRf()) timeoutUs = std::max(timeoutUs, 100'000L);
        return receiver_->read(lock, buffers, count, flags, timeNs, after(timeoutUs));
    }

    int writeStream(
        Stream *stream, const void *const *buffers, size_t count, int &flags, long long timeNs, long timeoutUs)
        override
    {
        Lock lock(board.mutex);
        if (receives(stream)) return SOAPY_SDR_NOT_SUPPORTED;
        return transmitter_->write(lock, buffers, count, flags, timeNs, after(timeoutUs));
    }

    int readStreamStatus(Stream *stream, size_t &channelMask, int &flags, long long &timeNs, long timeoutUs) override
    {
        Lock lock(board.mutex);
        if (receives(stream)) return SOAPY_SDR_NOT_SUPPORTED;
        return transmitter_->readStatus(lock, channelMask, flags, timeNs, after(timeoutUs));
    }

    bool hasHardwareTime(const std::string &what) const override
    {
        return what.empty() || (what == "PPS" && !options.lime());
    }

    long long getHardwareTime(const std::string &what) const override
    {
        const Lock lock(board.mutex);
        board.throwIfLost();
        if (!options.lime()) {
            const long long now = board.timeNsOf(board.present);
            return what == "PPS" ? now - now % 1'000'000'000 : now;
        }
        if (!what.empty()) throw std::runtime_error("a LimeSDR has no time called '" + what + "'");
        return limeOffsetNs_ + newestPacketNs();
    }

    // Virtual time does not wait for an edge, so the pulse comes at once.
    void setHardwareTime(long long timeNs, const std::string &what) override
    {
        const Lock lock(board.mutex);
        note("setHardwareTime " + what);
        const bool atPps = what == "PPS" || what == "UNKNOWN_PPS";
        if (options.lime() && !what.empty()) throw std::runtime_error("a LimeSDR has no time called '" + what + "'");
        if (what == "UNKNOWN_PPS" && !hasPps()) throw std::runtime_error("no PPS edge was seen");
        if (what == "CMD" || (atPps && !hasPps())) return;

        setAtPps_ = atPps;
        if (options.lime()) limeOffsetNs_ = timeNs - newestPacketNs();
        else board.setTime(timeNs);
    }

private:
    bool receives(Stream *stream) const
    {
        return receiver_ && reinterpret_cast<const Receiver *>(stream) == &*receiver_;
    }

    bool streaming() const { return (receiver_ && receiver_->active()) || (transmitter_ && transmitter_->active); }

    long long newestPacketNs() const
    {
        return receiver_ && receiver_->newestSample ? board.timeNsOf(*receiver_->newestSample) : 0;
    }

    void recalibrated() override
    {
        const Lock lock(board.mutex);
        if (receiver_) receiver_->dcOffset = 0;
    }

    void applyB2xxRules(bool rx, size_t channels)
    {
        const size_t others = rx ? (transmitter_ ? transmitter_->layout.channels.size() : 0)
                                 : (receiver_ ? receiver_->layout.channels.size() : 0);
        if (others != 0 && others != channels)
            throw std::runtime_error("a B210 cannot run two channels one way and one the other");
        if (channels > 1 && !automaticMasterClock() && getMasterClockRate() > 30.72e6)
            throw std::runtime_error("two channels allow a master clock of at most 30.72 MHz");
        if (automaticMasterClock()) board.setTime(0);
    }

    std::optional<Receiver> receiver_;
    std::optional<Transmitter> transmitter_;
    long long limeOffsetNs_ = 0;
    bool setAtPps_ = false;
};

// It answers only when named, so that no program takes it for a real radio. SoapySDR shares one handle among equal
// results, so each carries all of its arguments.
SoapySDR::KwargsList find(const SoapySDR::Kwargs &args)
{
    if (args.count("driver") == 0 || args.at("driver") != "veccomp") return {};
    SoapySDR::Kwargs found = args;
    found["label"] = "VecComp virtual radio";
    return {found};
}

SoapySDR::Device *make(const SoapySDR::Kwargs &args) { return new VirtualDevice(args); }

const SoapySDR::Registry registry("veccomp", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
} // namespace veccomp
