//! Where the head is drawn: in the seat, or where a tracker finds it.

use egui::{Id, Pos2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::view::{View, seat_m, towards};
use crate::editor::controls::Controls;
use crate::settings::Mode;

#[derive(Clone, Copy)]
pub struct Listener {
    pub centre: Pos2,
    pub radius: f32,
    pub yaw_deg: f32,
    pub is_tracked: bool,
    /// The head is so far away that nothing is cancelled.
    pub is_out_of_reach: bool,
}

impl Listener {
    pub fn of(view: View, controls: &Controls) -> Self {
        let (settings, pose) = (&controls.settings, controls.tracker.pose.unwrap_or_default());
        let share = if settings.mode == Mode::Headphones { 0.0 } else { settings.tracking_scale / 100.0 };
        let moved_m = share * vec2(pose.right_cm as f32, pose.forward_cm as f32) / 100.0;
        let (centre, is_tracked) = (view.point(seat_m(settings) + moved_m), controls.tracker.pose.is_some());
        Self {
            // The view holds the seat, but must not refit with every sway.
            centre: if is_tracked { view.area.clamp(centre) } else { centre },
            radius: view.head_radius_points(settings),
            yaw_deg: settings.listener_yaw + pose.yaw_deg as f32,
            is_tracked,
            is_out_of_reach: pose.applied_to(settings).plain_share >= 1.0,
        }
    }

    pub fn ears(self) -> [Pos2; 2] {
        let to_left = towards(self.yaw_deg + 90.0) * self.radius;
        [self.centre + to_left, self.centre - to_left]
    }

    /// The view with its origin carried along, for what follows a tracked head.
    pub fn carrying(self, view: View, controls: &Controls) -> View {
        View { origin: view.origin + (self.centre - view.point(seat_m(&controls.settings))), ..view }
    }

    /// Makes a tracked head known to screen readers and tests.
    pub fn announce(self, ui: &Ui) {
        if self.is_tracked {
            let area = Rect::from_center_size(self.centre, Vec2::splat(2.0 * self.radius));
            let response = ui.interact(area, Id::unique("tracked head"), Sense::hover());
            response.widget_info(|| WidgetInfo::labeled(Role::Label, true, "Tracked head"));
        }
    }
}
