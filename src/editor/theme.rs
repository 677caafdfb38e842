//! Colours, type and spacing.

use egui::{Color32, Context, CornerRadius, FontId, Margin, Shadow, Stroke, TextStyle, Theme, vec2};

pub const BACKDROP: Color32 = Color32::from_rgb(13, 16, 21);
pub const CARD: Color32 = Color32::from_rgb(22, 27, 34);
/// Sunk into a card: plots, tracks and text fields.
pub const WELL: Color32 = Color32::from_rgb(15, 19, 25);
pub const RAISED: Color32 = Color32::from_rgb(38, 46, 57);
pub const HOVERED: Color32 = Color32::from_rgb(52, 62, 76);
pub const GRID: Color32 = Color32::from_rgb(35, 42, 52);

pub const TEXT: Color32 = Color32::from_rgb(236, 241, 247);
pub const LABEL: Color32 = Color32::from_rgb(178, 189, 203);
pub const FAINT: Color32 = Color32::from_rgb(132, 144, 160);

/// What Uncross delivers.
pub const ACCENT: Color32 = Color32::from_rgb(74, 214, 196);
/// Crosstalk, errors and clipping.
pub const CORAL: Color32 = Color32::from_rgb(250, 124, 112);
/// Virtual sources and warnings.
pub const AMBER: Color32 = Color32::from_rgb(244, 190, 96);
/// The filters' own gain.
pub const BLUE: Color32 = Color32::from_rgb(84, 122, 190);

/// Between cards, and between a card's edge and its content.
pub const GAP: f32 = 10.0;
pub const PADDING: f32 = 12.0;
pub const CONTROL_HEIGHT: f32 = 24.0;
pub const CORNER: f32 = 5.0;

pub const SMALL: FontId = FontId::proportional(11.0);
pub const BODY: FontId = FontId::proportional(13.0);
pub const LARGE: FontId = FontId::proportional(15.0);

/// The colour of a map at `share` from worst (0) to best (1). It brightens steadily, so it also reads
/// without colour vision.
pub fn heat(share: f32) -> Color32 {
    const STOPS: [Color32; 4] = [
        WELL,
        Color32::from_rgb(26, 58, 96),
        Color32::from_rgb(30, 122, 136),
        Color32::from_rgb(92, 208, 190),
    ];
    let position = share.clamp(0.0, 1.0) * (STOPS.len() - 1) as f32;
    let below = (position as usize).min(STOPS.len() - 2);
    STOPS[below].lerp_to_gamma(STOPS[below + 1], position - below as f32)
}

pub fn apply(context: &Context) {
    context.set_theme(Theme::Dark);
    // The window follows the system's scale; zooming inside it would fight the host over its size.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Small, SMALL),
        ]);
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(8.0, 4.0);
        style.spacing.button_padding = vec2(10.0, 4.0);
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 300.0;
        // A bar that hid itself would hide that there is more to read.
        style.spacing.scroll = egui::style::ScrollStyle::solid();

        let visuals = &mut style.visuals;
        visuals.window_fill = Color32::from_rgb(29, 35, 44);
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.popup_shadow =
            Shadow { offset: [0, 6], blur: 18, spread: 0, color: Color32::from_black_alpha(120) };
        visuals.menu_corner_radius = CornerRadius::same(8);
        visuals.extreme_bg_color = WELL;
        visuals.weak_text_color = Some(FAINT);
        visuals.selection.bg_fill = ACCENT.gamma_multiply(0.3);
        visuals.selection.stroke = Stroke::new(1.0, ACCENT);
        visuals.text_cursor.stroke.color = ACCENT;
        // A blinking cursor would repaint the window for as long as a field has the focus.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for (widget, fill) in [
            (&mut widgets.noninteractive, CARD),
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, HOVERED),
            (&mut widgets.active, HOVERED),
            (&mut widgets.open, HOVERED),
        ] {
            (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
            widget.fg_stroke.color = TEXT;
            widget.bg_stroke = Stroke::new(1.0, RAISED);
            widget.corner_radius = CORNER.into();
            widget.expansion = 0.0;
        }
    });
}
