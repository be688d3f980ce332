#include <gmock/gmock.h>

#include "lvds/signal/over_range.h"
#include "tests/lvds/capture/listing.h"
#include "tests/support/files.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

TEST(InstrumentCsv, VivadoColumnsHaveTheirOwnRadix) {
  const auto capture = open_bytes(
      "Sample in Buffer,Sample in "
      "Window,TRIGGER,top/h[6:0],b[0:2],u[4:0],s[3:0],o[5:0],de,st[1:0]\r\n"
      "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,BINARY,UNSIGNED,SIGNED,OCTAL,HEX,HEX\r\n"
      "0,0,0,10,10,10,-3,10,1,\"IDLE\"\r\n1,1,1,7f,X,31,7,77,0,\"RUN\"\r\n2,2,0,80,0,0,0,0,0,"
      "\"RUN\"\r\n");
  EXPECT_EQ(signal_list(*capture), "top/h[6:0] b[0:2] u[4:0] s[3:0] o[5:0] de st[1:0]:text");
  EXPECT_FALSE(capture->header().has_time_base);
  const Recording recording =
      record(*capture, {.wires = {{0, 4}, {1, 1}, {5}}, .values = {0, 1, 2, 3, 4}});
  EXPECT_THAT(row_list(recording, 3, kNominalTickPs), testing::StartsWith("0:111 1:1x0"));
  const std::vector<std::string> values{"0:16 1:127", "0:2 1:nan", "0:10 1:31", "0:13 1:7",
                                        "0:8 1:63"};
  for (int i = 0; i < 5; ++i) EXPECT_EQ(sample_list(recording, i, kNominalTickPs), values[i]);
  EXPECT_EQ(recording.error, "in:5: '80' for top/h is not a number of 7 bits in base 16");
}

TEST(InstrumentCsv, VivadoWithoutARadixIsNotGuessed) {
  EXPECT_THAT(table_of("Sample in Buffer,Sample in Window,TRIGGER,d[3:0]\n0,0,0,10\n"),
              HasSubstr("a 10 in 'd[3:0]' could be binary, decimal or hex"));
}

TEST(InstrumentCsv, SignalTapGroupsBecomeBuses) {
  const auto capture = open_bytes(
      "Groups:\nd[1..0] =, d[1], d[0], hex\ne[4..0] =, e[4], e[3], e[2], e[1], e[0], hex\n\nData:\n"
      "time unit: ns, top:u|de, d[1..0], d[1], d[0], e[4..0], \n"
      "0, X, X, X, X, XX, \n5, 1, X, 1, X, 1A, \n10, 0, 1, 0, 1, 03, \n");
  EXPECT_EQ(signal_list(*capture), "top:u|de d[1:0] e[4:0]");
  EXPECT_FALSE(capture->header().has_time_base);
  const Recording recording = record(*capture, {.wires = {{0}, {1, 1}, {1, 0}}, .values = {2}});
  EXPECT_EQ(row_list(recording, 3, kNominalTickPs), "0:xxx 1:11x 2:001");
  EXPECT_EQ(sample_list(recording, 0, kNominalTickPs), "0:nan 1:26 2:3");
}

TEST(InstrumentCsv, OscilloscopesGiveNamesTimesAndVolts) {
  struct Case {
    std::string text, format, signals;
  };
  const std::vector<Case> cases{
      {"Bench "
       "2\r\nX,CH1,Start,Increment,\r\nSequence,Volt,-1.0e-03,1.0e-03\r\n0,0.0e+00,\r\n1,1.0e+00,"
       "\r\n2,"
       "2.5e+00,\r\n",
       "Rigol CSV", "CH1:analog:V"},
      {"Time(s),CH1V\n-1e-3,0\n0,1\n1e-3,2.5\n", "Rigol CSV", "CH1V:analog:V"},
      {"x-axis,2\nsecond,Volt\n-1.0E-03,+0.0E+00\n+0.0E+00,+1.0E+00\n+1.0E-03,+2500E-03\n",
       "Keysight CSV", "2:analog:V"},
      {"Record Length,Analog:3\nSample Interval,CH1:0.001\nVertical Units,CH1:V,,\nHorizontal "
       "Units,us,,\n"
       "Horizontal Scale,200.0,,\nSource,CH1\nSecond,Value\n-0.001,0\n 0.000,1\n 0.001,2.5\n",
       "Siglent CSV", "CH1:analog:V"},
      {"Model,MSO54\nHorizontal Units,s\nSample Interval,1e-03\nRecord Length,3e+00\nVertical "
       "Units,V\n\n"
       "TIME,CH1\n-1.0e-03,0\n0.0e+00,1\n1.0e-03,2.5\n",
       "Tektronix CSV", "CH1:analog:V"},
      {"Record Length,3,,-0.001,0,\nSample Interval,1e-3,,0,1,\nSource,CH2,,0.001,2.5,\n",
       "Tektronix CSV", "CH2:analog:V"},
      {"Trigger [s],Time [s],Channel 0\n0,-0.001,0\n0,0,1\n0,0.0005,\n0,0.001,2.5\n", "Saleae CSV",
       "Channel 0:analog"},
      {",CH1\nSecond,Volt\n-1e-03,0, \n0,1, \n1e-03,2.5, \n", "Rigol CSV", "CH1:analog:V"},
      {"X,CH 1 (V)\n-0.001,0\n0,1\n0.001,2.5\n", "Rigol CSV", "CH 1:analog:V"},
      {"CH2(V),t0 = -0.001s, tInc = 1e-03,\n+0.0E+00,,\n+1.0E+00,,\n+2.5E+00,,\n", "Rigol CSV",
       "CH2:analog:V"},
      {"Time(s),CH1V,t0 =-1e-03, tInc = 1e-03s,\n-1e-3,0,,\n0,1,,\n1e-3,2.5,,\n", "Rigol CSV",
       "CH1V:analog:V"},
      {"LECROYWS,1,Waveform\nSegments,1,SegmentSize,3\nSegment,TrigTime,TimeSinceSegment1\n"
       "#1,01-Jan-2024 10:00:00,0   \nTime,Ampl\n-0.001,0\n0,1\n0.001,2.5\n",
       "LeCroy CSV", "Ampl:analog"},
      {"Time;Channel A\n(ms);(mV)\n\n-1,0;0,0\n0,0;1000,0\n1,0;2500,0\n", "PicoScope CSV",
       "Channel A:analog:V"},
      {"-0.001,0\n0,1\n0.001,2.5\n", "CSV, times taken as seconds", "column2:analog"},
  };
  for (const Case& each : cases) {
    EXPECT_EQ(table_of(each.text), "-1:0 0:1 1:2.5\n") << each.text;
    EXPECT_EQ(open_bytes(each.text)->header().format, each.format);
    EXPECT_EQ(signal_list(*open_bytes(each.text)), each.signals);
  }
}

TEST(InstrumentCsv, OwonStatesItsIntervalAboveAnIndex) {
  EXPECT_EQ(table_of("Channel\t\t  :,CH1\r\nPK-PK\t\t  :,Vpp=3.520V\r\nTime interval\t  :,500.00uS"
                     "\r\n\r\nindex,CH1_Voltage(mV)\r\n0,160.00\r\n1,2500.00\r\n2,-40.00\r\n"),
            "0:0.16 0.5:2.5 1:-0.04\n");
}

TEST(InstrumentCsv, AnOverRangeSignIsKeptApartFromNumbers) {
  const auto capture = open_bytes("Time,Channel A\n(ms),(mV)\n0,∞\n1,-∞\n2,Infinity\n3,20\n");
  std::vector<double> values;
  for (const Sample& sample : record(*capture, {.values = {0}}).samples)
    values.push_back(sample.value);
  EXPECT_THAT(values, testing::ElementsAre(kOverRange, -kOverRange, kOverRange, 0.02));
}

TEST(InstrumentCsv, SigrokNamesItsChannelsInAComment) {
  const std::string demo =
      "sigrok-cli -d demo --samples 40 -C D0,D1 -o in.sr && sigrok-cli -i in.sr ";
  const std::string session = table_of(read_file(made_by(demo + "-O vcd >out", "out")));
  for (const char* options : {"", ":label=channel", ":label=off"}) {
    const std::string text = read_file(made_by(demo + "-O csv" + options + " >out", "out"));
    EXPECT_EQ(signal_list(*open_bytes(text)), "D0 D1") << options;
    EXPECT_EQ(table_of(text), session) << options;
  }
  EXPECT_EQ(table_of("; CSV generated by libsigrok 0.5.2\n; Channels (2/13): D0, A0\n"
                     "; Samplerate: 200 kHz\nmicroseconds,logic,V DC\n5,1,0\n10,0,2.5\n"),
            "0.005:1 0.01:0\n0.005:0 0.01:2.5\n");
}

TEST(InstrumentCsv, AnyTableOfSamplesOpensByPosition) {
  std::string rows;
  for (int i = 0; i < 10; ++i) rows += i < 5 ? "0,0.5\n" : "1,4.5\n";
  EXPECT_EQ(signal_list(*open_bytes(rows)), "column1 column2:analog");
  EXPECT_FALSE(open_bytes(rows)->header().has_time_base);
  EXPECT_EQ(signal_list(*open_bytes("probe,probe\n" + rows)), "probe_column1 probe_column2:analog");
}

TEST(InstrumentCsv, ChannelsThatAreAllCalledVoltageTakeTheirNamesFromAbove) {
  const std::string table = "Probe,1,10\nTime (s),Voltage (V),Voltage (V)\n0,0,0\n1,5,3\n";
  EXPECT_EQ(signal_list(*open_bytes("Data,VDD,BL_EN\n" + table)),
            signal_list(*open_bytes("Time (s),VDD (V),BL_EN (V)\n0,0,0\n")));
  EXPECT_THAT(signal_list(*open_bytes("Coupling,DC,DC\n" + table)), HasSubstr("Voltage_column3"));
}

TEST(InstrumentCsv, TheStatedIntervalMendsRoundedTimesButNotSkippedSamples) {
  const std::string preamble = "Sample Interval,4e-04\nRecord Length,6\nTIME,CH1\n";
  EXPECT_EQ(table_of(preamble + "1.000,2\n1.000,3\n1.001,4\n1.001,5\n1.002,6\n1.002,7\n"),
            "1000:2 1000.4:3 1000.8:4 1001.2:5 1001.6:6 1002:7\n");
  EXPECT_EQ(table_of(preamble + "0,2\n0.004,3\n0.008,4\n"), "0:2 4:3 8:4\n");
}

TEST(InstrumentCsv, TablesSideBySideKeepTheirOwnTimes) {
  const std::string text = "TIME,CH1,,TIME,D0\n0,2,,0,0\n0.002,3,,0.001,1\n,,,0.002,0\n";
  EXPECT_EQ(row_list(record(*open_bytes(text), {.wires = {{1}}}), 1, kMillisecond), "0:0 1:1 2:0");
  EXPECT_THAT(table_of(text), HasSubstr("in:3: 'D0' has other times than 'CH1'"));
}

}  // namespace
}  // namespace vpanel
