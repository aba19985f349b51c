#include "FrontPanel.hpp"

#include <SoapySDR/Logger.hpp>

#include <algorithm>
#include <cmath>

namespace veccomp {
namespace {

using Model = Options::Model;

constexpr size_t mostCallBytes = 1 << 16;

std::string port(int direction, size_t channel)
{
    return (direction == SOAPY_SDR_RX ? " rx" : " tx") + std::to_string(channel) + " ";
}

void requireAmong(const FrontPanel::Words &choices, const std::string &word)
{
    if (std::count(choices.begin(), choices.end(), word) == 0) throw std::runtime_error("there is no '" + word + "'");
}

} // namespace

FrontPanel::FrontPanel(const SoapySDR::Kwargs &args)
    : board(args), options(board.options), masterClockHz_(options.lime() ? 0 : options.masterClockHz)
{
    for (int direction : {SOAPY_SDR_RX, SOAPY_SDR_TX}) {
        const std::string antenna = FrontPanel::listAntennas(direction, 0).back();
        chains_[direction].assign(options.channels, {antenna, board.airFrequencyHz(), nominalGainDb(direction)});
        board.gains[direction].assign(options.channels, amplitude(direction, nominalGainDb(direction)));
    }
    if (options.lime()) return;

    // A B2xx ignores sources among its arguments.
    const bool heeds = options.model != Model::B2xx;
    clockSource_ = heeds && args.count("clock_source") != 0 ? args.at("clock_source") : "internal";
    timeSource_ = heeds && args.count("time_source") != 0 ? args.at("time_source") : "internal";
}

std::string FrontPanel::getHardwareKey() const
{
    if (!options.product.empty()) return options.product;
    switch (options.model) {
    case Model::B2xx: return options.channels == 1 ? "B200" : "B210";
    case Model::X310: return "X310";
    case Model::N310: return "N310";
    case Model::X410: return "x410";
    case Model::BladeRf: return "bladerf2";
    default: return "LimeSDR";
    }
}

FrontPanel::Words FrontPanel::listAntennas(int direction, size_t) const
{
    if (options.model == Model::X410) return direction == SOAPY_SDR_RX ? Words{"TX/RX0", "RX1"} : Words{"TX/RX0"};
    if (options.bladeRf()) return {direction == SOAPY_SDR_RX ? "RX" : "TX"};
    if (direction == SOAPY_SDR_RX)
        return options.lime() ? Words{"NONE", "Auto", "LNAL", "LNAW", "LNAH"} : Words{"TX/RX", "RX2"};
    return options.lime() ? Words{"NONE", "Auto", "BAND1", "BAND2"} : Words{"TX/RX"};
}

void FrontPanel::setAntenna(int direction, size_t channel, const std::string &name)
{
    requireAmong(listAntennas(direction, channel), name);
    chain(direction, channel).antenna = name;
    note("setAntenna" + port(direction, channel) + name);
}

SoapySDR::Range FrontPanel::getGainRange(int direction, size_t, const std::string &) const
{
    const bool rx = direction == SOAPY_SDR_RX;
    switch (options.model) {
    case Model::B2xx: return {0, rx ? 76 : 89.75};
    case Model::X310: return {0, 31.5};
    case Model::N310: return {0, rx ? 75.0 : 65.0};
    case Model::X410: return {0, 60};
    case Model::BladeRf: return rx ? SoapySDR::Range{-15, 60} : SoapySDR::Range{-23.75, 66};
    default: return {-12, rx ? 61.0 : 64.0};
    }
}

void FrontPanel::setGain(int direction, size_t channel, double gainDb)
{
    const SoapySDR::Range range = getGainRange(direction, channel);
    chain(direction, channel).gainDb = std::clamp(gainDb, range.minimum(), range.maximum());
    const Lock lock(board.mutex);
    board.gains[direction][channel] = amplitude(direction, getGain(direction, channel));
    note("setGain" + port(direction, channel) + std::to_string(std::lround(gainDb)));
}

void FrontPanel::setGainMode(int direction, size_t channel, bool automatic)
{
    note("setGainMode" + port(direction, channel) + (automatic ? "automatic" : "manual"));
}

SoapySDR::RangeList FrontPanel::getFrequencyRange(int direction, size_t channel, const std::string &name) const
{
    const double hertz = getFrequency(direction, channel, name);
    return name == "BB" ? SoapySDR::RangeList{{hertz, hertz}} : getFrequencyRange(direction, channel);
}

SoapySDR::RangeList FrontPanel::getFrequencyRange(int, size_t) const
{
    if (options.lime()) return {{0, 3.8e9}};
    return {{options.model == Model::B2xx || options.bladeRf() ? 70e6 : 10e6, 6e9}};
}

void FrontPanel::setFrequency(int direction, size_t channel, double hertz, const SoapySDR::Kwargs &)
{
    const SoapySDR::Range range = getFrequencyRange(direction, channel)[0];
    double &tuned = chain(direction, channel).frequencyHz;
    if (direction == SOAPY_SDR_RX && std::abs(hertz - tuned) > 100e6) recalibrated();
    chain(direction, channel).wasTuned = true;
    tuned = std::clamp(hertz, range.minimum(), range.maximum());
    note("setFrequency" + port(direction, channel) + std::to_string(std::llround(hertz)));
}

double FrontPanel::getFrequency(int direction, size_t channel, const std::string &name) const
{
    // UHD adds the mixer's frequency to a transmitter's and subtracts it from a receiver's.
    if (name == "BB") return direction == SOAPY_SDR_TX ? options.mixerHz : -options.mixerHz;
    return chain(direction, channel).frequencyHz - options.mixerHz;
}

void FrontPanel::setSampleRate(int, size_t, double rateHz)
{
    if (rateHz != board.sampleRateHz())
        SoapySDR::logf(SOAPY_SDR_INFO, "The air's rate is %g MS/s, not %g.", board.sampleRateHz() / 1e6, rateHz / 1e6);
}

void FrontPanel::setBandwidth(int direction, size_t channel, double hertz)
{
    chain(direction, channel).bandwidthHz = hertz;
}

// As in SoapySDR itself, a setter that the device lacks reports success.
void FrontPanel::setMasterClockRate(double rateHz)
{
    if (options.model == Model::B2xx) masterClockHz_ = rateHz;
    note("setMasterClockRate");
}

double FrontPanel::getMasterClockRate() const
{
    return automaticMasterClock() ? 4 * board.sampleRateHz() : masterClockHz_;
}

FrontPanel::Words FrontPanel::listClockSources() const
{
    return options.lime() ? Words{} : Words{"internal", "external", "gpsdo"};
}

// An N3xx keeps its sources a valid pair by changing the other one.
void FrontPanel::setClockSource(const std::string &source)
{
    note("setClockSource " + source);
    if (options.lime()) return;
    requireAmong(listClockSources(), source);
    requireFreeInput(source, timeSource_);
    clockSource_ = source;
    if (options.model == Model::N310 && !(source == "external" && timeSource_ == "internal")) timeSource_ = source;
}

void FrontPanel::setTimeSource(const std::string &source)
{
    note("setTimeSource " + source);
    if (options.lime()) return;
    requireAmong(listTimeSources(), source);
    requireFreeInput(source, clockSource_);
    timeSource_ = source;
    if (options.model == Model::N310 && !(source == "internal" && clockSource_ == "external")) clockSource_ = source;
}

std::string FrontPanel::readSensor(const std::string &key) const
{
    requireAmong(listSensors(), key);
    return options.lime() || options.hasReference || clockSource_ == "internal" ? "true" : "false";
}

// On one frequency a LimeSDR receives with the transmitter's synthesiser, and switches its own off.
std::string FrontPanel::readSensor(int direction, size_t channel, const std::string &) const
{
    const Chain &tx = chain(SOAPY_SDR_TX, channel);
    const bool shared = options.lime() && tx.wasTuned && tx.frequencyHz == chain(SOAPY_SDR_RX, channel).frequencyHz;
    return direction == SOAPY_SDR_RX && shared ? "false" : "true";
}

std::string FrontPanel::readSetting(const std::string &key) const
{
    const Lock lock(callsMutex_);
    return key == "calls" ? calls_ : "";
}

FrontPanel::Chain &FrontPanel::chain(int direction, size_t channel) const
{
    if (channel >= options.channels) throw std::runtime_error("there is no channel " + std::to_string(channel));
    return chains_.at(direction)[channel];
}

double FrontPanel::nominalGainDb(int direction) const
{
    const SoapySDR::Range range = FrontPanel::getGainRange(direction, 0, "");
    return std::floor((range.minimum() + range.maximum()) / 2);
}

double FrontPanel::amplitude(int direction, double gainDb) const
{
    return std::pow(10, (gainDb - nominalGainDb(direction) + (direction == SOAPY_SDR_RX ? options.levelDb : 0)) / 20);
}

void FrontPanel::requireFreeInput(const std::string &source, const std::string &otherSource) const
{
    const bool oneInput = options.product == "B200mini" || options.product == "B205mini";
    if (oneInput && source == "external" && otherSource == "external")
        throw std::runtime_error("the one reference input is in use");
}

void FrontPanel::note(const std::string &call)
{
    const Lock lock(callsMutex_);
    if (calls_.size() < mostCallBytes) calls_ += call + "\n";
}

} // namespace veccomp
