#pragma once

#include "Board.hpp"

namespace veccomp {

/// The receive stream, with each driver's way of starting, cutting and losing samples. Callers hold the board's lock.
class Receiver {
public:
    Receiver(Board &board, Layout layout);

    int activate(int flags, long long timeNs, size_t count);
    void deactivate();
    int read(Lock &lock, void *const *buffers, size_t count, int &flags, long long &timeNs, Clock::time_point deadline);

    size_t mtu() const;
    bool active() const { return state_ != State::Stopped; }

    /// A read with a timeout of under 1 ms is about to be made.
    void notePoll();

    /// The start of the newest packet, which is all that a LimeSDR knows of the time.
    std::optional<int64_t> newestSample;

    const Layout layout;
    int16_t dcOffset = 0;

private:
    enum class State { Stopped, StartedLate, Running, Stalled };

    bool fetch(Lock &lock, Clock::time_point deadline);
    bool awaitOpenBurst(Lock &lock, int64_t end, Clock::time_point deadline);
    bool overflowsInHiccup();
    int overflow();
    void copy(void *const *buffers, size_t offset, size_t count);

    Board &board_;
    State state_ = State::Stopped;
    Block held_;
    size_t taken_ = 0;
    int64_t next_ = 0;
    bool afterGap_ = false, firstFetch_ = false, dropsPacket_ = false, hadHiccup_ = false;
    std::optional<size_t> remaining_;
};

} // namespace veccomp
