#include "emulator/monitor/player.h"

#include <chrono>
#include <exception>
#include <utility>

#include "base/interrupt.h"
#include "emulator/host/test_card.h"

namespace vpanel {
namespace {

constexpr Picoseconds kIdleStepPs = 16 * kMillisecond;

void sleep_for_a_step() {
  std::this_thread::sleep_for(std::chrono::nanoseconds(kIdleStepPs / kNanosecond));
}

// The survey sends a still picture once, but the player sends it for as long as the user likes.
bool outlasts(const Results& played, const Survey::State& survey) {
  return !survey.done_ratio &&
         played.measurements.frame_count > survey.results->measurements.frame_count;
}

}  // namespace

Player::Player(PlayerOptions options, Panel panel, Controls controls)
    : options_(std::move(options)),
      setup_{std::make_shared<Panel>(std::move(panel)), options_.input.source.scale},
      pipeline_(std::make_unique<Pipeline>(*setup_.panel, options_.pipeline)),
      source_(&open_input(options_.spec, options_.input, *pipeline_)),
      remote_control_(source_->remote_control()),
      obeyed_{.faults = options_.input.source.faults, .recording_path = controls.recording_path},
      playhead_(source_->is_live()),
      controls_(std::move(controls)) {
  listen();
  if (!controls_.recording_path.empty()) pipeline_->start_recording(controls_.recording_path);
  status_.is_live = source_->is_live();
  if (!status_.is_live) survey_ = std::make_unique<Survey>(*setup_.panel, options_);
  playhead_.set_pace(controls_.paused, controls_.speed);
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

PlayerStatus Player::status() const {
  const std::lock_guard lock(mutex_);
  PlayerStatus status = status_;
  status.skipped = playhead_.skipped();
  if (!survey_) return status;
  const Survey::State survey = survey_->state();
  const Results& played = status_.results;
  Results& results = status.results;
  status.judged_ratio = survey.done_ratio;
  if (!outlasts(played, survey)) results = *survey.results;
  if (!results.error.empty()) status.note = results.error;
  add_new_findings(results.findings, survey.results->findings);
  add_new_findings(results.findings, earlier_findings_);
  if (is_disturbed_) {
    add_new_findings(results.findings, played.findings);
    results.power = played.power;
  }
  return status;
}

void Player::set_controls(const Controls& controls) {
  const std::lock_guard lock(mutex_);
  controls_ = controls;
  playhead_.set_pace(controls.paused, controls.speed);
}

void Player::act(rtd2660::Action action) {
  const std::lock_guard lock(mutex_);
  actions_.push_back(std::move(action));
}

void Player::set_panel(Panel panel, bool scale) {
  const std::lock_guard lock(mutex_);
  next_setup_ = {std::make_shared<Panel>(std::move(panel)), scale};
  playhead_.reset();
}

Report Player::finish() {
  thread_ = {};
  // The end of a file is the survey's to judge: this pass may have stopped anywhere.
  if (!survey_ || options_.pipeline.frame_limit) pipeline_->finish();
  stop();
  publish();
  Report report = survey_ ? survey_->finish() : Report{};
  if (!survey_ || outlasts(status_.results, survey_->state())) report = pipeline_->report();

  const Results results = status().results;
  add_new_findings(report.findings, results.findings);
  report.input_error.clear();
  for (const std::string& error : {results.error, failure_, recording_error_}) {
    if (report.input_error.empty()) report.input_error = error;
  }
  return report;
}

void Player::stop() {
  thread_ = {};
  obey_recording("");
}

void Player::run(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { playhead_.stop(); });
  try {
    while (!stop.stop_requested() && !is_done()) {
      obey_controls();
      phase_ == Phase::ended ? after_the_end() : advance();
    }
  } catch (const std::exception& error) {
    if (!interrupted()) failure_ = error.what();
  }
  publish();
  const std::lock_guard lock(mutex_);
  status_.is_done = true;
}

bool Player::is_done() {
  const bool is_over =
      phase_ == Phase::ended && (source_->is_live() || !obeyed_.loops || periods_in_pass_ == 0);
  if (!options_.pipeline.frame_limit) return is_over && !options_.input.source.command.empty();
  // The emulator counts the frames of one pass, and a power trace has none.
  const Emulator& emulator = pipeline_->module();
  const bool counts_periods = has_looped_ || emulator.measurements().frame_count == 0;
  return is_over || emulator.has_passed_frame_limit() ||
         (counts_periods && periods_ >= *options_.pipeline.frame_limit);
}

PlayerOptions Player::present_options() const {
  PlayerOptions options = options_;
  options.input.source.scale = setup_.scale;
  return options;
}

void Player::listen() {
  pipeline_->insert(switchboard_);
  pass_.emplace(*pipeline_);
  pipeline_->add_listener(*this);
  refresher_.emplace(
      setup_.panel->backlight, [this](const TimedRefresh& period) { offer(period); },
      [this](Picoseconds now_ps, Picoseconds /*scene_start_ps*/) {
        return playhead_.next_wanted_ps(now_ps);
      });
  phase_ = Phase::reading;
  periods_in_pass_ = 0;
  card_is_driven_ = false;
}

void Player::begin_pass() {
  publish();
  std::unique_lock lock(mutex_);
  playhead_.begin_pass();
  if (survey_ && (is_disturbed_ || outlasts(status_.results, survey_->state())))
    add_new_findings(earlier_findings_, status_.results.findings);
  std::unique_ptr<Survey> old_survey;  // To be ended without the lock, since that may take a while.
  if (next_setup_) {
    setup_ = *std::exchange(next_setup_, std::nullopt);
    earlier_findings_ = {};
    card_.reset();
    if (survey_)
      old_survey =
          std::exchange(survey_, std::make_unique<Survey>(*setup_.panel, present_options()));
  }
  status_.results = {};
  is_disturbed_ = obeyed_.switches != Switches{} || obeyed_.faults != options_.input.source.faults;
  lock.unlock();

  if (source_->is_live() && board() == nullptr) {
    source_->set_panel(*setup_.panel, setup_.scale);
    pipeline_->replace_panel(*setup_.panel);
    return listen();
  }
  // A board too starts again, since a panel is judged from power-on.
  pipeline_->recording().stop();
  auto next = std::make_unique<Pipeline>(*setup_.panel, options_.pipeline);
  source_ = &open_input(options_.spec, present_options().input, *next);
  pipeline_ = std::move(next);
  switchboard_ = {};
  listen();
  obey_faults();
}

void Player::obey_faults() {
  source_->set_faults(obeyed_.faults);
  pipeline_->set_faults(obeyed_.faults);
}

void Player::obey_controls() {
  std::unique_lock lock(mutex_);
  const Controls before = std::exchange(obeyed_, controls_);
  const bool changes_signal =
      before.switches != obeyed_.switches || before.faults != obeyed_.faults;
  const bool changes_recording = before.recording_path != obeyed_.recording_path;
  is_disturbed_ |= changes_signal && phase_ != Phase::ended;
  const std::vector<rtd2660::Action> actions = std::exchange(actions_, {});
  lock.unlock();

  const bool needs_stream =
      changes_signal || (changes_recording && !obeyed_.recording_path.empty());
  if (playhead_.is_rewinding() || (needs_stream && phase_ == Phase::ended && !source_->is_live()))
    begin_pass();
  if (board() != nullptr) {
    for (const rtd2660::Action& action : actions) board()->machine().act(action);
  }
  if (before.faults != obeyed_.faults) obey_faults();
  switchboard_.set(obeyed_.switches);
  if (!changes_recording) return;
  recording_error_.clear();
  obey_recording(obeyed_.recording_path);
}

void Player::obey_recording(const std::string& path) {
  try {
    pipeline_->recording().stop();
    pipeline_->recording().check();
    if (!path.empty()) pipeline_->start_recording(path);
  } catch (const Error& error) {
    recording_error_ = error.what();
  }
}

void Player::advance() {
  if (!pipeline_->recording().is_on()) obey_recording("");  // It may have failed.
  if (phase_ == Phase::reading && pipeline_->pump()) {
    if (!source_->status().empty()) publish();
    return;
  }
  if (!obeyed_.switches.video && !source_->is_live()) {
    phase_ = Phase::unplugged;
    sleep_for_a_step();
    return switchboard_.on_idle(pipeline_->module().now_ps() + kIdleStepPs);
  }
  phase_ = Phase::ended;
  pipeline_->finish();
  obey_recording("");
  playhead_.end_pass();
  publish();
}

void Player::after_the_end() {
  if (!obeyed_.loops || source_->is_live() || periods_in_pass_ == 0 || interrupted())
    return sleep_for_a_step();
  has_looped_ = true;
  if (!playhead_.can_repeat() || is_disturbed_) return begin_pass();
  playhead_.repeat();
  ++periods_;
}

void Player::on_scene(const Scene& scene, const Connector& /*connector*/) {
  card_is_driven_ = !pipeline_->module().measurements().link &&
                    (scene.lacks_picture || (card_is_driven_ && scene.is_running));
  if (!card_is_driven_) return refresher_->add(scene);
  Scene with_card = scene;
  if (!card_)
    card_ = std::make_shared<WordImage>(stand_in_picture(*setup_.panel, scene.frame.mapping));
  with_card.drive = scene.lacks_picture ? Drive::scanning : Drive::held;
  with_card.frame.picture = card_;
  refresher_->add(with_card);
}

void Player::offer(const TimedRefresh& period) {
  ++periods_;
  ++periods_in_pass_;
  playhead_.offer({period, setup_.panel, pass_->frame_in(period.start_ps, period.end_ps)});
  publish();
}

void Player::publish() {
  Results results = pass_->results();
  if (interrupted()) results.error.clear();  // Ctrl-C closes the window; only a survey minds.
  std::string note = source_->status();
  if (card_) note = "The trace holds no pictures, so the test card stands in for its video.";
  for (const std::string& error : {results.error, failure_, recording_error_}) {
    if (!error.empty()) note = error;
  }
  const std::lock_guard lock(mutex_);
  if (source_->is_live() || is_disturbed_) {
    // These frames cannot be read again.
    for (const Finding& finding : results.findings.all()) playhead_.bookmark(finding.time_ps);
  }
  status_.has_pixels_only |= !results.measurements.link.value_or(LinkInfo{}).raster_known;
  status_.results = std::move(results);
  status_.controller_failed = pipeline_->module().controller().failed_to_start();
  if (board() != nullptr) status_.board = state_of(board()->machine());
  status_.is_recording = pipeline_->recording().is_on();
  status_.note = std::move(note);
}

}  // namespace vpanel
