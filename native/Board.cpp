#include "Board.hpp"

#include <SoapySDR/Errors.h>
#include <SoapySDR/Time.hpp>

#include <algorithm>
#include <stdexcept>

namespace veccomp {
namespace {

constexpr size_t mostEvents = 1000;

std::string text(const SoapySDR::Kwargs &args, const std::string &key, const std::string &usual)
{
    const auto found = args.find(key);
    return found == args.end() ? usual : found->second;
}

/// The first choice is the default.
std::string choice(const SoapySDR::Kwargs &args, const std::string &key, const std::vector<std::string> &choices)
{
    const std::string value = text(args, key, choices[0]);
    if (std::count(choices.begin(), choices.end(), value) != 0) return value;
    std::string list;
    for (const auto &word : choices) list += (list.empty() ? "" : ", ") + word;
    throw std::runtime_error(key + " must be one of " + list + ", not '" + value + "'");
}

double number(const SoapySDR::Kwargs &args, const std::string &key, double usual, long least, long most)
{
    if (args.count(key) == 0) return usual;
    const std::string &digits = args.at(key);
    char *end = nullptr;
    const double value = std::strtod(digits.c_str(), &end);
    if (!digits.empty() && *end == '\0' && value >= least && value <= most) return value;
    throw std::runtime_error(
        key + " must be from " + std::to_string(least) + " to " + std::to_string(most) + ", not '" + digits + "'");
}

} // namespace

Options::Options(const SoapySDR::Kwargs &args)
    : air(text(args, "air", "127.0.0.1:5590")),
      name(text(args, "name", "soapy")),
      product(text(args, "product", "")),
      isNode(choice(args, "role", {"node", "cp"}) == "node"),
      channels(size_t(number(args, "channels", 2, 1, 256))),
      fifoSamples(size_t(number(args, "fifo", 1 << 22, 1 << 14, 1 << 22))),
      receiveFrames(size_t(number(args, "num_recv_frames", 16, 1, 1 << 16))),
      hasReference(choice(args, "reference", {"present", "missing"}) == "present"),
      stallsOnOverflow(choice(args, "overflow", {"restart", "stall"}) == "stall"),
      staleDcCalibration(choice(args, "dc", {"calibrated", "stale"}) == "stale"),
      everyBoardHasReference(args.count("clock_source") != 0 && args.count("time_source") != 0),
      masterClockHz(number(args, "master_clock_rate", 0, 1, 1'000'000'000)),
      slowdown(number(args, "slowdown", 0, 0, 1000)),
      mixerHz(number(args, "mixer", 0, -1'000'000, 1'000'000)),
      transientSeconds(number(args, "transient", 0, 0, 1000) * 1e-6),
      hiccupSeconds(number(args, "hiccup", 0, 0, 1000) * 1e-3),
      levelDb(number(args, "level", 0, -100, 100))
{
    const std::string personality = choice(args, "personality", {"uhd", "lime", "remote", "limesuiteng", "bladerf"});
    const std::string type = args.count("type") != 0 ? choice(args, "type", {"b200", "x300", "n3xx", "x4xx"})
        : channels <= 2 ? "b200" : "n3xx";
    remote = personality == "remote";
    limeSuiteNg = personality == "limesuiteng";
    model = personality == "lime" || limeSuiteNg ? Model::Lime
        : personality == "bladerf" ? Model::BladeRf
        : type == "b200" ? Model::B2xx
        : type == "x300" ? Model::X310
        : type == "x4xx" ? Model::X410 : Model::N310;
    while (args.count("addr" + std::to_string(boards)) != 0) boards++;
}

size_t Options::packetSamples(size_t streamChannels) const
{
    if (remote) return 357 / streamChannels;
    if (lime()) return streamChannels == 1 ? 1020 : 510;
    if (bladeRf()) return 2048;
    return model == Model::B2xx ? 2040 : 1996;
}

Board::Board(const SoapySDR::Kwargs &args)
    : options(args), link_(options.air, options.name, options.isNode, options.channels)
{
    present = zeroSample_ = link_.welcome().present;
}

long long Board::timeNsOf(int64_t sample) const
{
    return SoapySDR::ticksToTimeNs(sample - zeroSample_, sampleRateHz());
}

int64_t Board::sampleAt(long long timeNs) const
{
    return zeroSample_ + SoapySDR::timeNsToTicks(timeNs, sampleRateHz());
}

void Board::setTime(long long timeNs) { zeroSample_ = present - SoapySDR::timeNsToTicks(timeNs, sampleRateHz()); }

bool Board::read(Lock &lock, int64_t first, size_t count, Clock::time_point deadline, Block &block)
{
    using std::chrono::microseconds;
    block.resize(0);
    const int64_t end = first + int64_t(count);
    const auto timeout = std::max(microseconds(0), std::chrono::ceil<microseconds>(deadline - Clock::now()));
    if (timeout.count() == 0 && end > present) return false;
    flush();
    if (lost) return false;

    present = std::max(present, end);
    changed.notify_all();
    reading_ = true;
    lock.unlock();
    std::optional<AirLink::Reply> reply;
    try {
        reply = link_.read(first, count, timeout, block);
    } catch (const std::runtime_error &) {
        block.resize(0);
    }
    lock.lock();
    reading_ = false;

    lost = !reply;
    if (reply) present = std::max(present, reply->present);
    flush();
    return block.size() != 0;
}

void Board::queue(const Block &packet)
{
    const bool continues = !outbox_.empty() && outbox_.back().end() == packet.start
        && (outbox_.back().size() + packet.size()) * options.channels <= AirLink::maximumBurstSamples;
    if (!continues) {
        outbox_.push_back(packet);
        return;
    }
    for (size_t channel = 0; channel < options.channels; channel++) {
        auto &samples = outbox_.back().channels[channel];
        samples.insert(samples.end(), packet.channels[channel].begin(), packet.channels[channel].end());
    }
}

void Board::flush()
{
    if (reading_) return;
    try {
        for (; !lost && !outbox_.empty(); outbox_.pop_front()) {
            if (link_.transmit(outbox_.front()).count == 0) report(SOAPY_SDR_TIME_ERROR, 0, present);
        }
    } catch (const std::runtime_error &) {
        lost = true;
    }
}

void Board::report(int code, int flags, int64_t due)
{
    if (events_.size() == mostEvents) events_.pop_front();
    events_.push_back({code, flags, due});
    changed.notify_all();
}

std::optional<Board::Event> Board::takeEvent()
{
    const auto first = std::find_if(events_.begin(), events_.end(), [&](const Event &e) { return e.due <= present; });
    if (first == events_.end()) return std::nullopt;
    const Event event = *first;
    if (!options.limeSuiteNg) {
        events_.erase(first);
        return event;
    }

    // LimeSuiteNG calls a late packet an underflow, and reading does not clear its counter.
    return Event{SOAPY_SDR_UNDERFLOW, 0, event.due};
}

void Board::throwIfLost() const
{
    if (lost) link_.throwLost();
}

} // namespace veccomp
