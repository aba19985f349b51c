#pragma once

#include "Board.hpp"

#include <SoapySDR/Device.hpp>

#include <map>

namespace veccomp {

/// The device's settings, clocks and sensors. The air's levels are those of the middle of each gain range, and other
/// gains scale the samples. Antennas and bandwidths are only kept and read back.
class FrontPanel : public SoapySDR::Device {
public:
    using Words = std::vector<std::string>;

    explicit FrontPanel(const SoapySDR::Kwargs &args);

    std::string getDriverKey() const override { return "veccomp"; }
    std::string getHardwareKey() const override;
    size_t getNumChannels(int) const override { return options.channels; }

    Words listAntennas(int direction, size_t) const override;
    void setAntenna(int direction, size_t channel, const std::string &name) override;
    std::string getAntenna(int direction, size_t channel) const override { return chain(direction, channel).antenna; }

    Words listGains(int, size_t) const override { return {"PGA"}; }
    SoapySDR::Range getGainRange(int direction, size_t, const std::string &) const override;
    SoapySDR::Range getGainRange(int direction, size_t) const override { return getGainRange(direction, 0, ""); }
    void setGain(int direction, size_t channel, double gainDb) override;
    void setGain(int way, size_t channel, const std::string &, double db) override { setGain(way, channel, db); }
    double getGain(int direction, size_t channel) const override { return chain(direction, channel).gainDb; }
    double getGain(int way, size_t channel, const std::string &) const override { return getGain(way, channel); }
    void setGainMode(int direction, size_t channel, bool automatic) override;

    Words listFrequencies(int, size_t) const override { return {"RF", "BB"}; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override;
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string &name) const override;
    void setFrequency(int direction, size_t channel, double hertz, const SoapySDR::Kwargs &) override;
    void setFrequency(int way, size_t channel, const std::string &name, double hertz, const SoapySDR::Kwargs &) override
    {
        if (name == "RF") setFrequency(way, channel, hertz, {});
    }
    double getFrequency(int direction, size_t channel) const override { return chain(direction, channel).frequencyHz; }
    double getFrequency(int direction, size_t channel, const std::string &name) const override;

    /// The air has one rate, and any other is rounded to it.
    void setSampleRate(int, size_t, double rateHz) override;
    double getSampleRate(int, size_t) const override { return board.sampleRateHz(); }
    std::vector<double> listSampleRates(int, size_t) const override { return {board.sampleRateHz()}; }

    void setBandwidth(int direction, size_t channel, double hertz) override;
    double getBandwidth(int direction, size_t channel) const override { return chain(direction, channel).bandwidthHz; }

    void setMasterClockRate(double rateHz) override;
    double getMasterClockRate() const override;

    Words listClockSources() const override;
    void setClockSource(const std::string &source) override;
    std::string getClockSource() const override { return clockSource_; }
    Words listTimeSources() const override { return listClockSources(); }
    void setTimeSource(const std::string &source) override;
    std::string getTimeSource() const override { return timeSource_; }

    Words listSensors() const override { return {options.lime() ? "clock_locked" : "ref_locked"}; }
    std::string readSensor(const std::string &key) const override;
    Words listSensors(int, size_t) const override { return {"lo_locked"}; }
    std::string readSensor(int direction, size_t channel, const std::string &) const override;

    /// "calls" lists what has been set so far, a line each, to show what a program does and in which order.
    std::string readSetting(const std::string &key) const override;

protected:
    struct Chain {
        std::string antenna;
        double frequencyHz, gainDb = 0, bandwidthHz = 0;
        bool wasTuned = false;
    };

    Chain &chain(int direction, size_t channel) const;
    void note(const std::string &call);
    bool hasPps() const { return options.hasReference || timeSource_ == "internal"; }
    bool automaticMasterClock() const { return masterClockHz_ == 0; }

    /// The receiver has been tuned far enough for a B2xx to calibrate its DC offset again.
    virtual void recalibrated() = 0;

    mutable Board board;
    const Options &options;

private:
    double nominalGainDb(int direction) const;
    double amplitude(int direction, double gainDb) const;
    void requireFreeInput(const std::string &source, const std::string &otherSource) const;

    mutable std::map<int, std::vector<Chain>> chains_;
    std::string clockSource_, timeSource_, calls_;
    mutable std::mutex callsMutex_;
    double masterClockHz_;
};

} // namespace veccomp
