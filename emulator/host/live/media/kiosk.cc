#include "emulator/host/live/media/kiosk.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace vpanel {

Kiosk::Kiosk(const X11Connection& server)
    : server_(server),
      window_state_(server.atom("_NET_WM_STATE")),
      filling_states_{server.atom("_NET_WM_STATE_FULLSCREEN"),
                      server.atom("_NET_WM_STATE_MAXIMIZED_VERT"),
                      server.atom("_NET_WM_STATE_MAXIMIZED_HORZ")} {
  announce();
  show_arrow();
  const std::uint32_t events = XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY;
  // Waiting for the answer makes sure that no window can come first.
  own_reply(xcb_request_check(server.get(),
                              xcb_change_window_attributes_checked(server.get(), server.root(),
                                                                   XCB_CW_EVENT_MASK, &events)));
}

// A toolkit asks for the full screen only where it finds a manager that says it can give it.
void Kiosk::announce() const {
  xcb_connection_t* const x = server_.get();
  const xcb_window_t badge = xcb_generate_id(x);
  xcb_create_window(x, 0, badge, server_.root(), 0, 0, 1, 1, 0, XCB_WINDOW_CLASS_INPUT_ONLY,
                    XCB_COPY_FROM_PARENT, 0, nullptr);
  for (const xcb_window_t window : {badge, server_.root()}) {
    xcb_change_property(x, XCB_PROP_MODE_REPLACE, window, server_.atom("_NET_SUPPORTING_WM_CHECK"),
                        XCB_ATOM_WINDOW, 32, 1, &badge);
  }
  std::vector<xcb_atom_t> supported = filling_states_;
  supported.push_back(window_state_);
  xcb_change_property(x, XCB_PROP_MODE_REPLACE, server_.root(), server_.atom("_NET_SUPPORTED"),
                      XCB_ATOM_ATOM, 32, supported.size(), supported.data());
}

// A bare server shows no pointer until some client gives it a shape.
void Kiosk::show_arrow() const {
  constexpr std::string_view kFont = "cursor";
  constexpr std::uint16_t kLeftPointer = 68;
  xcb_connection_t* const x = server_.get();
  const xcb_font_t font = xcb_generate_id(x);
  const xcb_cursor_t arrow = xcb_generate_id(x);
  xcb_open_font(x, font, kFont.size(), kFont.data());
  xcb_create_glyph_cursor(x, arrow, font, font, kLeftPointer, kLeftPointer + 1, 0, 0, 0, 0xFFFF,
                          0xFFFF, 0xFFFF);
  xcb_change_window_attributes(x, server_.root(), XCB_CW_CURSOR, &arrow);
}

void Kiosk::attend() {
  constexpr int kSentByClient = 0x80;
  while (const auto event = own_reply(xcb_poll_for_event(server_.get()))) {
    const int type = event->response_type & ~kSentByClient;
    if (type == XCB_MAP_NOTIFY) {
      const auto& mapped = reinterpret_cast<const xcb_map_notify_event_t&>(*event);
      has_seen_window_ = true;
      if (mapped.override_redirect == 0) on_map(mapped.window);  // Not a menu or a tooltip.
    } else if (type == XCB_UNMAP_NOTIFY) {
      on_unmap(reinterpret_cast<const xcb_unmap_notify_event_t&>(*event).window);
    } else if (type == XCB_CLIENT_MESSAGE) {
      const auto& message = reinterpret_cast<const xcb_client_message_event_t&>(*event);
      const bool adds_state = message.type == window_state_ && message.data.data32[0] != 0;
      if (adds_state) grant(message.window, message.data.data32[1]);
    }
  }
  xcb_flush(server_.get());
}

void Kiosk::on_map(xcb_window_t window) {
  windows_.push_back(window);
  focus_newest();
  const auto states = own_reply(xcb_get_property_reply(
      server_.get(),
      xcb_get_property(server_.get(), 0, window, window_state_, XCB_ATOM_ATOM, 0, 16), nullptr));
  if (!states || states->format != 32) return;
  const std::span atoms(static_cast<xcb_atom_t*>(xcb_get_property_value(states.get())),
                        states->value_len);
  for (const xcb_atom_t state : atoms) grant(window, state);
}

void Kiosk::on_unmap(xcb_window_t window) {
  if (std::erase(windows_, window) > 0 && !windows_.empty()) focus_newest();
}

void Kiosk::focus_newest() const {
  xcb_set_input_focus(server_.get(), XCB_INPUT_FOCUS_POINTER_ROOT, windows_.back(),
                      XCB_CURRENT_TIME);
}

void Kiosk::grant(xcb_window_t window, xcb_atom_t state) const {
  if (!std::ranges::contains(filling_states_, state)) return;
  const std::array<std::uint32_t, 5> place{0, 0, server_.screen().width_in_pixels,
                                           server_.screen().height_in_pixels, 0};
  xcb_configure_window(server_.get(), window,
                       XCB_CONFIG_WINDOW_X | XCB_CONFIG_WINDOW_Y | XCB_CONFIG_WINDOW_WIDTH |
                           XCB_CONFIG_WINDOW_HEIGHT | XCB_CONFIG_WINDOW_BORDER_WIDTH,
                       place.data());
  const std::span states = state == filling_states_.front() ? std::span(filling_states_).first(1)
                                                            : std::span(filling_states_).last(2);
  xcb_change_property(server_.get(), XCB_PROP_MODE_REPLACE, window, window_state_, XCB_ATOM_ATOM,
                      32, states.size(), states.data());
}

}  // namespace vpanel
