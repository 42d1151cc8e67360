mod opinions;
mod values;
