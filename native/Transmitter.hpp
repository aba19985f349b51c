#pragma once

#include "Board.hpp"

namespace veccomp {

/// The transmit stream, with each driver's way of cutting, timing and ending bursts. Callers hold the board's lock.
class Transmitter {
public:
    Transmitter(Board &board, Layout layout);
    ~Transmitter();

    void activate();
    int write(
        Lock &lock, const void *const *buffers, size_t count, int &flags, long long timeNs, Clock::time_point deadline);
    int readStatus(Lock &lock, size_t &channelMask, int &flags, long long &timeNs, Clock::time_point deadline);

    size_t mtu() const { return board_.options.packetSamples(layout.channels.size()); }

    const Layout layout;
    bool active = false;

private:
    size_t room() const;
    void append(const void *const *buffers, size_t offset, size_t count);
    void sendPacket();
    void upconvert();
    void sendChannelBEarly();
    void endIdleTime();
    void endBurst();

    Board &board_;
    Block packet_;
    bool packetTimed_ = false, skewed_ = false;
    Clock::time_point idleSince_;
    int64_t burstStart_ = 0, sentEnd_ = 0;
    std::vector<Iq16> lastSamples_;
};

} // namespace veccomp
