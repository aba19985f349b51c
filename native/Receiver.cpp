#include "Receiver.hpp"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>

#include <algorithm>
#include <complex>
#include <utility>

namespace veccomp {
namespace {

constexpr size_t fetchSamples = 4096;
constexpr int64_t limeStartUpJump = 12240;

/// How long virtual time waits for the rest of a burst before the transmitter underflows.
constexpr auto writerPatience = std::chrono::seconds(1);

void sleepUntil(Board &board, Lock &lock, Clock::time_point deadline)
{
    board.changed.wait_until(lock, deadline, [] { return false; });
}

} // namespace

Receiver::Receiver(Board &board, Layout layout)
    : layout(std::move(layout)), board_(board), held_(board.options.channels)
{
}

size_t Receiver::mtu() const
{
    return board_.options.packetSamples(layout.channels.size()) * (board_.options.lime() ? 4 : 1);
}

int Receiver::activate(int flags, long long timeNs, size_t count)
{
    const bool timed = (flags & SOAPY_SDR_HAS_TIME) != 0;
    if (!timed && layout.channels.size() > 1 && !board_.options.lime())
        throw std::runtime_error("several channels cannot be aligned by an immediate start; give a time");

    deactivate();
    next_ = timed ? board_.sampleAt(timeNs) : board_.present;
    state_ = next_ < board_.present ? State::StartedLate : State::Running;
    remaining_ = count == 0 ? std::nullopt : std::optional(count);
    firstFetch_ = true;
    board_.changed.notify_all();
    return 0;
}

void Receiver::deactivate()
{
    state_ = State::Stopped;
    held_.resize(0);
    taken_ = 0;
    afterGap_ = false;
}

// LimeSuite queues each channel apart. A poll that finds A's packet before B's has come throws A's away. That is a race
// on a real radio; here every poll of an empty queue loses it.
void Receiver::notePoll()
{
    const bool races = board_.options.classicLime() && layout.channels.size() == 2;
    if (races && state_ == State::Running && taken_ == held_.size()) dropsPacket_ = true;
}

int Receiver::read(
    Lock &lock, void *const *buffers, size_t count, int &flags, long long &timeNs, Clock::time_point deadline)
{
    const Options &options = board_.options;
    if (!board_.changed.wait_until(lock, deadline, [&] { return active(); })) return SOAPY_SDR_TIMEOUT;
    if (state_ == State::StartedLate) {
        deactivate();
        return options.lime() ? SOAPY_SDR_TIME_ERROR : SOAPY_SDR_STREAM_ERROR;
    }
    if (state_ == State::Stalled) {
        // The clock runs on, by as long as the caller waits.
        const double seconds = std::chrono::duration<double>(deadline - Clock::now()).count();
        Block none(options.channels);
        board_.read(lock, next_ + int64_t(std::max(seconds, 0.0) * board_.sampleRateHz()), 0, deadline, none);
        next_ = std::max(next_, std::min(none.start, board_.present));
        return SOAPY_SDR_TIMEOUT;
    }

    size_t done = 0;
    count = std::min(count, remaining_.value_or(count));
    if ((flags & SOAPY_SDR_ONE_PACKET) != 0) count = std::min(count, mtu());
    flags &= ~SOAPY_SDR_ONE_PACKET;
    while (done < count && (taken_ < held_.size() || fetch(lock, deadline))) {
        // A LimeSDR joins the packets on both sides of a gap, and SoapyRemote loses datagrams silently.
        if (afterGap_ && options.classicLime()) board_.report(SOAPY_SDR_TIME_ERROR, 0, board_.present);
        if (afterGap_ && !options.lime() && done != 0) break;
        if (afterGap_ && !options.lime() && !options.remote) return overflow();
        afterGap_ = false;

        size_t length = std::min(count - done, held_.size() - taken_);
        const size_t intoDatagram = options.remote ? taken_ % mtu() : 0;
        if (done == 0 && intoDatagram == 0) {
            flags = SOAPY_SDR_HAS_TIME;
            timeNs = layout.timestamps ? board_.timeNsOf(held_.start + int64_t(taken_)) : 0;
        }
        if (options.remote) {
            if (length < mtu() - intoDatagram) flags |= SOAPY_SDR_MORE_FRAGMENTS;
            count = length = std::min(length, mtu() - intoDatagram);
        }
        copy(buffers, done, length);
        done += length;
    }

    if (done == 0) return board_.lost ? SOAPY_SDR_STREAM_ERROR : SOAPY_SDR_TIMEOUT;
    if (remaining_ && (*remaining_ -= done) == 0) {
        flags |= SOAPY_SDR_END_BURST;
        deactivate();
    }
    return int(done);
}

bool Receiver::fetch(Lock &lock, Clock::time_point deadline)
{
    const Options &options = board_.options;
    const size_t count = options.lime() || options.remote ? fetchSamples / mtu() * mtu() : fetchSamples;
    const int64_t first = next_;
    if (first + int64_t(count) > board_.present) {
        if (Clock::now() >= deadline) return false;
        if (options.slowdown != 0) {
            const auto began = Clock::now();
            const std::chrono::duration<double> pause(options.slowdown * double(count) / board_.sampleRateHz());
            sleepUntil(board_, lock, began + std::chrono::duration_cast<Clock::duration>(pause));
            deadline += Clock::now() - began;
        }
        if (!awaitOpenBurst(lock, first + int64_t(count), deadline)) return false;
    }

    // Another thread may stop or restart the stream while this one waits.
    Block block(options.channels);
    if (!board_.read(lock, first, count, deadline, block) || state_ != State::Running || next_ != first) return false;
    held_ = std::move(block);
    taken_ = 0;
    afterGap_ = !firstFetch_ && (held_.start != first || overflowsInHiccup());
    next_ = held_.end();
    newestSample = next_ - int64_t(options.packetSamples(layout.channels.size()));
    if (std::exchange(dropsPacket_, false)) taken_ = options.packetSamples(layout.channels.size());
    if (firstFetch_ && options.lime()) next_ += limeStartUpJump;
    firstFetch_ = false;
    return true;
}

bool Receiver::awaitOpenBurst(Lock &lock, int64_t end, Clock::time_point deadline)
{
    while (board_.openBurstEnd && *board_.openBurstEnd < end + board_.leadSamples()) {
        const auto giveUp = board_.lastWrite + writerPatience;
        if (Clock::now() >= giveUp) {
            board_.report(SOAPY_SDR_UNDERFLOW, 0, *board_.openBurstEnd);
            board_.openBurstEnd.reset();
        } else if (Clock::now() >= deadline) {
            return false;
        } else {
            board_.changed.wait_until(lock, std::min(giveUp, deadline));
        }
    }
    return true;
}

// The host pauses once, just after the start. A B2xx has only its USB frames to hold the samples meanwhile.
bool Receiver::overflowsInHiccup()
{
    const Options &options = board_.options;
    const size_t held = options.receiveFrames * mtu() / layout.channels.size();
    return options.model == Options::Model::B2xx && !std::exchange(hadHiccup_, true)
        && options.hiccupSeconds * board_.sampleRateHz() > double(held);
}

int Receiver::overflow()
{
    const double restartSeconds = board_.options.model == Options::Model::B2xx ? 0.01 : 0.05;
    next_ += int64_t(restartSeconds * board_.sampleRateHz());
    deactivate();
    if (!remaining_) state_ = board_.options.stallsOnOverflow ? State::Stalled : State::Running;
    return SOAPY_SDR_OVERFLOW;
}

void Receiver::copy(void *const *buffers, size_t offset, size_t count)
{
    for (size_t buffer = 0; buffer < layout.channels.size(); buffer++) {
        Iq16 *samples = held_.channels[layout.channels[buffer]].data() + taken_;
        const double gain = board_.gains[SOAPY_SDR_RX][layout.channels[buffer]];
        for (size_t n = 0; gain != 1 && n < count; n++) samples[n] = samples[n] * gain;
        for (size_t n = 0; dcOffset != 0 && n < count; n++)
            samples[n].i = int16_t(std::min(samples[n].i + dcOffset, INT16_MAX));

        if (layout.floats) {
            std::transform(samples, samples + count, static_cast<std::complex<float> *>(buffers[buffer]) + offset,
                [](Iq16 sample) { return std::complex<float>(sample.i, sample.q) / 32768.0f; });
        } else {
            std::transform(samples, samples + count, static_cast<Iq16 *>(buffers[buffer]) + offset,
                [scale = board_.options.fullScale() / 32768](Iq16 sample) { return sample * scale; });
        }
    }
    taken_ += count;
}

} // namespace veccomp
