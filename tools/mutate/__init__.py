"""Mutation testing of `crosslam.design`: does a test fail when one number, sign or condition is changed?"""
