#include "AirLink.hpp"

#include <arpa/inet.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <stdexcept>

namespace veccomp {
namespace {

constexpr uint32_t magic = 0x52494156;
constexpr int32_t version = 1;
constexpr int32_t maximumTextBytes = 1024;
constexpr int64_t lastSample = int64_t(1) << 44;
constexpr timeval answerWithin{30, 0};

struct Hello {
    uint32_t magic;
    int32_t version, channels, isNode, nameBytes;
};

struct Request {
    enum : int32_t { Read = 1, Transmit = 2 } kind;
    int32_t count;
    int64_t sample, timeoutMicroseconds;
};

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
static_assert(sizeof(Hello) == 20 && sizeof(AirLink::Welcome) == 40);
static_assert(sizeof(Request) == 24 && sizeof(AirLink::Reply) == 24);

bool isSample(int64_t sample) { return sample >= -lastSample && sample <= 2 * lastSample; }

} // namespace

AirLink::AirLink(const std::string &address, const std::string &name, bool isNode, size_t channels)
    : address_(address)
{
    try {
        connect();
        greet(name, isNode, channels);
    } catch (...) {
        if (socket_ >= 0) close(socket_);
        throw;
    }
}

AirLink::~AirLink() { close(socket_); }

AirLink::Reply AirLink::read(int64_t firstWanted, size_t count, std::chrono::microseconds timeout, Block &block)
{
    const Request request{Request::Read, int32_t(count), firstWanted, timeout.count()};
    Reply reply{};
    send(&request, sizeof request);
    receive(&reply, sizeof reply);
    if (uint64_t(reply.count) > count || !isSample(reply.startSample) || !isSample(reply.present)) throwLost();
    block.start = reply.startSample;
    block.resize(reply.count);
    for (auto &channel : block.channels) receive(channel.data(), channel.size() * sizeof(Iq16));
    return reply;
}

AirLink::Reply AirLink::transmit(const Block &burst)
{
    const Request request{Request::Transmit, int32_t(burst.size()), burst.start, 0};
    Reply reply{};
    send(&request, sizeof request);
    for (const auto &channel : burst.channels) send(channel.data(), channel.size() * sizeof(Iq16));
    receive(&reply, sizeof reply);
    return reply;
}

void AirLink::throwLost() const
{
    throw std::runtime_error("the simulated air at " + address_ + " no longer answers");
}

void AirLink::connect()
{
    const size_t colon = address_.rfind(':');
    const std::string host = address_.substr(0, colon);
    const long port = colon == std::string::npos ? 0 : std::strtol(address_.c_str() + colon + 1, nullptr, 10);
    if ((host != "127.0.0.1" && host != "localhost") || port < 1 || port > 65535)
        throw std::runtime_error("air must be a port on this host, such as 127.0.0.1:5590, not '" + address_ + "'");

    sockaddr_in server{};
    server.sin_family = AF_INET;
    server.sin_port = htons(uint16_t(port));
    server.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socket_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (socket_ < 0 || ::connect(socket_, reinterpret_cast<sockaddr *>(&server), sizeof server) != 0)
        throw std::runtime_error("no simulated air answers at " + address_ + ". Start 'veccomp air'");

    const int on = 1;
    setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &answerWithin, sizeof answerWithin);
    setsockopt(socket_, SOL_SOCKET, SO_SNDTIMEO, &answerWithin, sizeof answerWithin);
}

void AirLink::greet(const std::string &name, bool isNode, size_t channels)
{
    const Hello hello{magic, version, int32_t(channels), isNode, int32_t(name.size())};
    send(&hello, sizeof hello);
    send(name.data(), name.size());
    receive(&welcome_, sizeof welcome_);
    if (welcome_.magic != magic || welcome_.refusalBytes < 0 || welcome_.refusalBytes > maximumTextBytes)
        throw std::runtime_error("the program at " + address_ + " is not 'veccomp air'");
    if (welcome_.refusalBytes == 0) {
        const bool sound = welcome_.version == version && welcome_.sampleRateHz >= 1 && welcome_.sampleRateHz <= 1e10
            && welcome_.leadSamples >= 0 && isSample(welcome_.present);
        if (sound) return;
        throw std::runtime_error("the program at " + address_ + " is not 'veccomp air' of this release");
    }

    std::string reason(welcome_.refusalBytes, ' ');
    receive(reason.data(), reason.size());
    throw std::runtime_error("the simulated air refused this radio: " + reason);
}

void AirLink::send(const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        const ssize_t sent = ::send(socket_, static_cast<const char *>(data) + done, bytes - done, MSG_NOSIGNAL);
        if (sent > 0) done += sent;
        else if (errno != EINTR) throwLost();
    }
}

void AirLink::receive(void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        const ssize_t received = recv(socket_, static_cast<char *>(data) + done, bytes - done, 0);
        if (received > 0) done += received;
        else if (received == 0 || errno != EINTR) throwLost();
    }
}

} // namespace veccomp
