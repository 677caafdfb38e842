pub fn fit_head(_arguments: &[String]) -> anyhow::Result<()> {
    anyhow::bail!("not built")
}

pub fn built_in_head(_arguments: &[String]) -> anyhow::Result<()> {
    anyhow::bail!("not built")
}
