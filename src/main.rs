//! The `broader` program.

fn main() -> color_eyre::Result<std::process::ExitCode> {
    // Only a bug is reported this way. Expected failures are told plainly, with an exit code.
    color_eyre::config::HookBuilder::blank().display_env_section(false).install()?;
    Ok(broader::run())
}
