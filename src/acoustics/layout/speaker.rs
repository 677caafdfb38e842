//! The labels that a channel can have.

use super::role::{Middle, Pair, Role};

macro_rules! speakers {
    ($($variant:ident $name:literal $role:expr,)+) => {
        /// The speaker that a channel was mixed for. The surround pair is the only one behind the listener
        /// in quad and 5.1, and the side pair of 7.1; `Side` is for a layout that has three such pairs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Speaker {
            $(#[doc = $name] $variant,)+
        }

        impl Speaker {
            /// In the engine's order.
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its short name, such as `Ls`.
            pub fn name(self) -> &'static str {
                [$($name),+][self as usize]
            }

            fn role(self) -> Role {
                [$($role),+][self as usize]
            }
        }
    };
}

speakers! {
    Left "L" Role::Left(Pair::Front),
    Right "R" Role::Right(Pair::Front),
    Center "C" Role::Center,
    Lfe "LFE" Role::Lfe,
    BackLeft "Lb" Role::Left(Pair::Back),
    BackRight "Rb" Role::Right(Pair::Back),
    InnerLeft "Lc" Role::Left(Pair::Inner),
    InnerRight "Rc" Role::Right(Pair::Inner),
    BackCenter "Cs" Role::Middle(Middle::Back),
    SurroundLeft "Ls" Role::Left(Pair::Surround),
    SurroundRight "Rs" Role::Right(Pair::Surround),
    SideLeft "Lss" Role::Left(Pair::Side),
    SideRight "Rss" Role::Right(Pair::Side),
    WideLeft "Lw" Role::Left(Pair::Wide),
    WideRight "Rw" Role::Right(Pair::Wide),
    TopCenter "Tc" Role::Middle(Middle::Top),
    TopFrontLeft "Ltf" Role::Left(Pair::TopFront),
    TopFrontRight "Rtf" Role::Right(Pair::TopFront),
    TopFrontCenter "Ctf" Role::Middle(Middle::TopFront),
    TopSideLeft "Ltm" Role::Left(Pair::TopSide),
    TopSideRight "Rtm" Role::Right(Pair::TopSide),
    TopBackLeft "Ltb" Role::Left(Pair::TopBack),
    TopBackRight "Rtb" Role::Right(Pair::TopBack),
    TopBackCenter "Ctb" Role::Middle(Middle::TopBack),
    BottomLeft "Lbf" Role::Left(Pair::Bottom),
    BottomRight "Rbf" Role::Right(Pair::Bottom),
    BottomCenter "Cbf" Role::Middle(Middle::Bottom),
    SecondLfe "LFE2" Role::Lfe,
}

impl Speaker {
    pub(super) fn role_among(self, speakers: &[Self]) -> Role {
        let has = |role: Role| speakers.iter().any(|speaker| speaker.role() == role);
        match self.role() {
            Role::Left(pair) if !has(Role::Right(pair)) => Role::LoneLeft(pair),
            Role::Right(pair) if !has(Role::Left(pair)) => Role::LoneRight(pair),
            role => role,
        }
    }

    pub(super) fn with_role(role: Role) -> Self {
        let role = match role {
            Role::LoneLeft(pair) => Role::Left(pair),
            Role::LoneRight(pair) => Role::Right(pair),
            role => role,
        };
        Self::ALL.iter().copied().find(|speaker| speaker.role() == role).unwrap_or(Self::Center)
    }
}
