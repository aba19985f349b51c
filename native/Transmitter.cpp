#include "Transmitter.hpp"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>

#include <algorithm>
#include <cmath>
#include <complex>

namespace veccomp {
namespace {

/// A real LimeSDR holds its last sample until the next burst. Here the carrier ends after this long.
constexpr double heldCarrierSeconds = 0.005;

/// The phase error as the amplifier switches on, which then falls linearly. The figure is invented.
constexpr double transientRadians = 20 * M_PI / 180;

constexpr auto limeQueueTimeout = std::chrono::milliseconds(100);

int16_t toInteger(float value, bool clips)
{
    return int16_t(std::lround((clips ? std::clamp(value, -1.0f, 1.0f) : value) * 32767));
}

bool isSilent(const std::vector<Iq16> &samples)
{
    return std::all_of(samples.begin(), samples.end(), [](Iq16 sample) { return sample.i == 0 && sample.q == 0; });
}

} // namespace

Transmitter::Transmitter(Board &board, Layout layout)
    : layout(std::move(layout)), board_(board), packet_(board.options.channels), lastSamples_(board.options.channels)
{
    // A LimeSDR's first status is a spurious late-packet report.
    if (board.options.classicLime()) board.report(SOAPY_SDR_TIME_ERROR, 0, board.present);
}

Transmitter::~Transmitter() { board_.openBurstEnd.reset(); }

void Transmitter::activate()
{
    active = true;
    skewed_ = false;
    idleSince_ = Clock::now();
}

int Transmitter::write(
    Lock &lock, const void *const *buffers, size_t offered, int &flags, long long timeNs, Clock::time_point deadline)
{
    const Options &options = board_.options;
    const bool timed = layout.timestamps && (flags & SOAPY_SDR_HAS_TIME) != 0;
    if (board_.lost) return SOAPY_SDR_STREAM_ERROR;
    if (options.lime() && timed && timeNs <= 0) return SOAPY_SDR_TIME_ERROR;
    if (!board_.changed.wait_until(lock, deadline, [&] { return room() != 0; })) return SOAPY_SDR_TIMEOUT;

    if (options.classicLime() && !board_.openBurstEnd) endIdleTime();
    const size_t count = std::min({offered, room(), options.remote ? mtu() : offered});
    for (size_t done = 0; done < count;) {
        // A packet has one timestamp, and the last write into it decides which.
        packetTimed_ = timed;
        packet_.start = board_.sampleAt(timeNs) + int64_t(done) - int64_t(packet_.size());
        const size_t length = std::min(count - done, mtu() - packet_.size());
        append(buffers, done, length);
        done += length;
        if (packet_.size() == mtu() || !options.lime()) sendPacket();
    }
    if (count == offered && (flags & SOAPY_SDR_END_BURST) != 0) endBurst();
    idleSince_ = board_.lastWrite = Clock::now();
    board_.changed.notify_all();

    if (options.remote && count < offered) flags &= ~SOAPY_SDR_END_BURST;
    if (options.remote || options.lime()) return int(count);
    flags = 0;
    return count == 0 ? SOAPY_SDR_TIMEOUT : int(count);
}

int Transmitter::readStatus(Lock &lock, size_t &channelMask, int &flags, long long &timeNs, Clock::time_point deadline)
{
    std::optional<Board::Event> event;
    if (!board_.changed.wait_until(lock, deadline, [&] { return bool(event = board_.takeEvent()); }))
        return SOAPY_SDR_TIMEOUT;
    if (!board_.options.lime()) channelMask = 1;
    flags = event->flags | SOAPY_SDR_HAS_TIME;
    timeNs = board_.timeNsOf(event->due);
    return event->code;
}

// LimeSuite's thread waits for each channel in turn, by the host's clock, and counts each time-out as an underflow.
// Samples that come in channel B's turn put B a packet ahead, until the thread next times out.
void Transmitter::endIdleTime()
{
    const auto timeOuts = (Clock::now() - idleSince_) / limeQueueTimeout;
    if (timeOuts == 0) return;
    board_.report(SOAPY_SDR_UNDERFLOW, 0, board_.present);
    skewed_ = layout.channels.size() == 2 && (timeOuts + skewed_) % 2 == 1;
}

size_t Transmitter::room() const
{
    if (board_.options.lime() && !active) return 0;
    const int64_t waiting = board_.openBurstEnd ? sentEnd_ - std::max(board_.present, burstStart_) : 0;
    const auto fifo = int64_t(board_.options.fifoSamples);
    return size_t(fifo - std::clamp<int64_t>(waiting, 0, fifo));
}

void Transmitter::append(const void *const *buffers, size_t offset, size_t count)
{
    const size_t filled = packet_.size();
    const bool clips = !board_.options.lime();
    packet_.resize(filled + count);
    for (size_t buffer = 0; buffer < layout.channels.size(); buffer++) {
        Iq16 *destination = packet_.channels[layout.channels[buffer]].data() + filled;
        if (layout.floats) {
            const auto *source = static_cast<const std::complex<float> *>(buffers[buffer]) + offset;
            std::transform(source, source + count, destination, [&](std::complex<float> sample) {
                return Iq16{toInteger(sample.real(), clips), toInteger(sample.imag(), clips)};
            });
        } else {
            const auto *source = static_cast<const Iq16 *>(buffers[buffer]) + offset;
            std::transform(source, source + count, destination,
                [scale = 32768 / board_.options.fullScale()](Iq16 sample) { return sample * scale; });
        }
    }
}

void Transmitter::sendPacket()
{
    // Zeros sent by the host's clock are kept out of the air, where they would make runs differ.
    const bool running = board_.openBurstEnd.has_value(), lime = board_.options.lime();
    if (!packetTimed_ && !running && std::all_of(packet_.channels.begin(), packet_.channels.end(), isSilent)) {
        packet_.resize(0);
        return;
    }

    // A USRP ignores timestamps inside a running burst. Without one, a packet leaves as soon as it can.
    if (!packetTimed_ || (running && !lime)) packet_.start = std::max(sentEnd_, board_.earliestStart());

    if (packet_.start < board_.earliestStart()) {
        // A LimeSDR reports this with its next received packet.
        board_.report(SOAPY_SDR_TIME_ERROR, 0, board_.present + (lime ? 1 : 0));
    } else {
        if (!running) burstStart_ = packet_.start;
        upconvert();
        if (skewed_) sendChannelBEarly();
        board_.queue(packet_);
        board_.openBurstEnd = sentEnd_ = packet_.end();
        for (size_t channel : layout.channels) lastSamples_[channel] = packet_.channels[channel].back();
    }
    packet_.resize(0);
}

void Transmitter::sendChannelBEarly()
{
    Block early(packet_.channels.size());
    early.resize(packet_.size());
    early.start = packet_.start - int64_t(mtu());
    early.channels[layout.channels[1]].swap(packet_.channels[layout.channels[1]]);
    board_.queue(early);
}

// The synthesiser runs on, off tune by the mixer's frequency, while the mixer starts each burst at phase zero. So a
// burst is on the right frequency, but lags by the phase that the mixer has missed.
void Transmitter::upconvert()
{
    const double missedCycles = std::fmod(board_.options.mixerHz * double(burstStart_) / board_.sampleRateHz(), 1);
    const std::complex<double> lag = std::polar(1.0, -2 * M_PI * missedCycles);
    const double transientSamples = board_.options.transientSeconds * board_.sampleRateHz();
    for (size_t channel : layout.channels) {
        const std::complex<double> gain = lag * board_.gains[SOAPY_SDR_TX][channel];
        auto age = double(packet_.start - burstStart_);
        for (Iq16 &sample : packet_.channels[channel]) {
            const double unsettled = age < transientSamples ? 1 - age++ / transientSamples : 0;
            sample = sample * (unsettled == 0 ? gain : gain * std::polar(1.0, transientRadians * unsettled));
        }
    }
}

void Transmitter::endBurst()
{
    if (packet_.size() != 0) sendPacket();
    if (!board_.options.lime()) {
        board_.report(0, SOAPY_SDR_END_BURST, std::max(sentEnd_, board_.present));
    } else if (board_.openBurstEnd && !isSilent(lastSamples_)) {
        Block carrier(lastSamples_.size());
        carrier.start = sentEnd_;
        for (size_t channel = 0; channel < lastSamples_.size(); channel++)
            carrier.channels[channel].assign(size_t(heldCarrierSeconds * board_.sampleRateHz()), lastSamples_[channel]);
        board_.queue(carrier);
    }
    board_.openBurstEnd.reset();
    board_.flush();
}

} // namespace veccomp
